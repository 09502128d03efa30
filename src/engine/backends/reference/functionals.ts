import { sigmaRatio } from "../../../random/sigma-ratio.ts";
import { normals, STREAMS } from "../../../random/streams.ts";
import { binOf, weightedBin } from "../../jobs/histogram.ts";
import type { FunctionalJob } from "../../jobs/job.ts";
import { countedFunctionals, drawnDegrees, functionalBins } from "../../jobs/layout.ts";
import { buildSchedule, type Schedule } from "../../jobs/schedule.ts";
import { planTilt } from "../../jobs/tilt.ts";
import { crossSegments } from "./bridge.ts";
import { scanPoints } from "./scan.ts";
import { drawPush, type Push } from "./tilt.ts";
import { startWalk, supremum } from "./walk.ts";

function ratioTransform(job: FunctionalJob): (score: number) => number {
  const degreesOfFreedom = drawnDegrees(job);
  return degreesOfFreedom === null ? () => 1 : sigmaRatio(degreesOfFreedom);
}

/** The functionals of one path: for each γ, one value for each counted functional. */
export function pathValues(
  job: FunctionalJob,
  schedule: Schedule,
  path: number,
  toRatio = ratioTransform(job),
  push: Push | null = null,
): number[][] {
  const { seed, gammas } = job;
  const walk = startWalk(job.functionals, gammas.length, push);
  scanPoints(walk, schedule, seed, path);
  crossSegments(walk, schedule, seed, path);

  const score = normals({ seed, path, stream: STREAMS.SCALE_STREAM }).next().value;
  const ratio = toRatio(score);
  return gammas.map((_, index) => countedFunctionals(job).map((name) => ratio * supremum(walk, name, index)));
}

/** For a path, the bin that it adds to in each histogram. */
export function functionalBinner(job: FunctionalJob): (path: number) => number[] {
  const schedule = buildSchedule(job);
  const bins = functionalBins(job);
  const toRatio = ratioTransform(job);
  const tilt = job.tilt === undefined ? null : planTilt(schedule, job.tilt);
  return (path) => {
    const push = tilt && drawPush(tilt, job.seed, path);
    const plain = pathValues(job, schedule, path, toRatio, push).flatMap((values, index) =>
      values.map((value) => binOf(value / schedule.shapes[index].unit, bins)),
    );
    return push ? plain.map((bin) => weightedBin(bin, push.weightClass(), bins)) : plain;
  };
}
