import { describe, expect, test } from "vitest";
import { clockOf } from "../../src/model/clock.ts";

describe.each([
  [{ kind: "grid", grid: 5000, horizonRatio: 3 }, (k) => k / 5000, 3750],
  [
    { kind: "sample", train: 2000, horizon: 9000, parameters: 1, knownSigma: true },
    (k) => k / (2000 + k),
    9000,
  ],
])("the clock of %j", (setting, timeOf, points) => {
  const clock = clockOf(setting);

  test("ends at the horizon", () => expect(clock.points).toBe(points));

  test.each([1, 700, 3700])(
    "has the time of point %d, its inverse and the distance to its neighbours",
    (k) => {
      const moment = clock.at(k);
      expect(moment).toEqual({
        time: expect.closeTo(timeOf(k), 14),
        remaining: expect.closeTo(1 - timeOf(k), 14),
      });
      expect(clock.pointAt(timeOf(k))).toBeCloseTo(k, 8);
      expect(clock.spacing(moment) / ((timeOf(k + 1) - timeOf(k - 1)) / 2)).toBeCloseTo(1, 5);
    },
  );
});
