import { expect, test } from "vitest";
import { Pacer } from "../../../src/engine/backends/gpu/pacer.ts";

/** Rounds on a make-believe device, in milliseconds. `settle` gives when a wait for work done at some time ends. */
function rounds(speeds: number[], settle: (done: number) => number) {
  const pacer = new Pacer();
  let now = 0;
  return speeds.map((stepsPerSecond) => {
    const dispatch = (1000 * pacer.budget) / stepsPerSecond;
    let busy = dispatch;
    while (!pacer.add(pacer.budget, now)) busy += dispatch;
    const length = settle(now + busy) - now;
    now += length;
    pacer.drained(now);
    return { dispatch, use: busy / length };
  });
}

const promptly = (done: number) => done + 2;
const atNextTick = (done: number) => 100 * Math.ceil(done / 100) + 1;

test.each([2e7, 1e9, 1e12])(
  "dispatches grow to about 100 ms and no further at %d steps a second",
  (speed) => {
    const times = rounds(Array(20).fill(speed), promptly).map(({ dispatch }) => dispatch);
    expect(Math.max(...times)).toBeLessThanOrEqual(100);
    expect(times.at(-1)).toBeGreaterThan(90);
  },
);

test.each([2e7, 1e9, 1e12])("Firefox's timer of 100 ms does not stall them at %d steps a second", (speed) => {
  const all = rounds(Array(20).fill(speed), atNextTick);
  expect(Math.max(...all.map(({ dispatch }) => dispatch))).toBeLessThanOrEqual(100);
  expect(Math.min(...all.slice(14).map(({ use }) => use))).toBeGreaterThan(0.65);
});

test("dispatches shrink at once when the device slows down", () => {
  expect(rounds([...Array(20).fill(1e11), 1e10, 1e10], promptly).at(-1)?.dispatch).toBeLessThanOrEqual(100);
});
