import { expect, test } from "vitest";
import { Pacer } from "../../../src/engine/backends/gpu/pacer.ts";

/** The lengths of successive dispatches on a make-believe device, in milliseconds. */
function dispatchTimes(speeds: number[], latency: number) {
  const pacer = new Pacer();
  let now = 0;
  return speeds.map((stepsPerSecond) => {
    const time = (1000 * pacer.budget) / stepsPerSecond;
    expect(pacer.add(pacer.budget, now)).toBe(true);
    now += time + latency;
    pacer.drained(now);
    return time;
  });
}

test.each([2e7, 1e9, 1e12])(
  "dispatches grow to about 100 ms and no further at %d steps a second",
  (speed) => {
    const times = dispatchTimes(Array(20).fill(speed), 2);
    expect(Math.max(...times)).toBeLessThanOrEqual(100);
    expect(times.at(-1)).toBeGreaterThan(90);
  },
);

test("dispatches shrink at once when the device slows down", () => {
  const times = dispatchTimes([...Array(20).fill(1e11), 1e10, 1e10], 2);
  expect(times.at(-1)).toBeLessThanOrEqual(100);
});
