import { elapsed, type Moment } from "../../../model/clock.ts";
import { STREAMS, words } from "../../../random/streams.ts";
import { normalPair } from "../../../random/variates.ts";
import { classOfWeight } from "../../jobs/histogram.ts";
import { likelihoodTerms, SLOT_BITS, type Tilt } from "../../jobs/tilt.ts";

/** What importance sampling does to one path. */
export interface Push {
  /** What it adds to W in a step. */
  drift(start: Moment, end: Moment): number;
  /** Takes in W at the end of each step, in turn. */
  observe(wiener: number): void;
  weightClass(): number;
}

export function drawPush(tilt: Tilt, seed: number, path: number): Push {
  const [first, second, third] = words({ seed, path, stream: STREAMS.TILT_STREAM });
  const size = tilt.spread * normalPair(first)[0];
  const lastStep = tilt.slots[second >>> (32 - SLOT_BITS)];
  const { factor, exponent } = likelihoodTerms(tilt);
  let [step, likelihood] = [0, 0];
  return {
    drift: (start, end) =>
      step <= lastStep ? (size * elapsed(start, end)) / Math.sqrt(tilt.moments[lastStep].time) : 0,
    observe(wiener) {
      const chance = tilt.chances[step];
      if (chance > 0)
        likelihood += factor * chance * Math.exp((exponent * wiener ** 2) / tilt.moments[step].time);
      step++;
    },
    weightClass: () => classOfWeight(1 / likelihood, third / 2 ** 32),
  };
}
