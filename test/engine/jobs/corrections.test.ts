// The bridge method's two corrections are too small for a quick simulation to see, so each is held to a formula.
import { expect, test } from "vitest";
import { buildSchedule } from "../../../src/engine/jobs/schedule.ts";
import { powerShape, raisedChord } from "../../../src/engine/jobs/shape.ts";

test("a grid's shortfall is what a walk's maximum lacks of the Wiener process's, on average", () => {
  const grid = 1e6;
  const setting = { kind: "grid", grid, horizonRatio: null };
  const { knots } = buildSchedule({ setting, method: "bridge", resolution: "standard", gammas: [0] });
  // Spitzer's identity: the mean of a walk's maximum is the sum over k of E max(Sₖ, 0) / k.
  let walk = 0;
  for (let k = 1; k <= grid; k++) walk += Math.sqrt(k / grid / (2 * Math.PI)) / k;
  expect(knots.at(-1).shortfall / (Math.sqrt(2 / Math.PI) - walk)).toBeCloseTo(1, 3);
});

test.each([0.1, 0.25, 0.49])("the line that stands in for t^%d has its mean over the segment", (gamma) => {
  const [start, end] = [0.2, 0.28];
  const mean = (end ** (gamma + 1) - start ** (gamma + 1)) / (gamma + 1) / (end - start);
  const at = (time: number) => ({ time, remaining: 1 - time });
  const [first, last] = raisedChord(powerShape(gamma, 1, { depth: 1, margin: 0 }), at(start), at(end));
  // The plain chord is out by 6e-4 or more.
  expect((first + last) / 2).toBeCloseTo(mean, 5);
  expect(last - first).toBeCloseTo(end ** gamma - start ** gamma, 12);
});
