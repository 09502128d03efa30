// What a monitor says beside an alarm that misleads, or beside silence that does.
import { describe, expect, test } from "vitest";
import { Monitor } from "../../src/monitor/monitor.ts";
import { autoregression, noise } from "./draws.ts";
import { changedSeries, monitorSeries, share, times } from "./power.ts";

const ROBUST = { robust: true };
const MULTISCALE = { detector: "multiscale" };

const saying = (pattern) => (monitor) => monitor.diagnostics.find(({ message }) => pattern.test(message));
const alarmed = (monitors) => monitors.filter(({ results }) => results.some(({ stop }) => stop !== null));
const alone = (y, train = 100) => ({ y, x: y.map(() => []), train, ar: 0 });

describe("an excursion", () => {
  const excursionOf = saying(/raised no alarm/);
  const pulsed = (path) => noise(400, path).map((z, t) => z + (t >= 200 && t < 212 ? 8 : 0));

  test("that ends before the alarm is told with its rows, size and side", () => {
    const monitors = times(20, (path) => monitorSeries(alone(pulsed(path)), { ...ROBUST, critical: 5 }));
    const quiet = monitors.filter(({ results }) => results[0].stop === null);
    expect(quiet.length).toBeGreaterThan(15);
    for (const monitor of quiet) {
      const { message, value } = excursionOf(monitor);
      expect(message).toMatch(/rows (99|10[01]) to 11[23] .* above/);
      expect(Math.abs(value - 8)).toBeLessThan(2);
    }
  });

  test("is of no interest on the side that is not looked at", () => {
    expect(
      excursionOf(monitorSeries(alone(pulsed(0)), { ...ROBUST, detector: "page-down" })),
    ).toBeUndefined();
  });

  test("is the same after saving in the middle of it", async () => {
    const [y, design] = [pulsed(0), { ...ROBUST, critical: 5 }];
    const monitor = await Monitor.restore(monitorSeries(alone(y), design, 105).save());
    for (const value of y.slice(205)) monitor.push(value);
    expect(excursionOf(monitor)).toEqual(excursionOf(monitorSeries(alone(y), design)));
  });

  test("tells of a step that the lags have learnt", () => {
    const data = { train: 100, at: 101, after: 100, ar: 1, phi: 0.7, size: 4 };
    const monitors = times(30, (path) =>
      monitorSeries(changedSeries(data, path), { ...MULTISCALE, critical: 9 }),
    );
    const quiet = monitors.filter(({ results }) => results[0].stop === null);
    expect(quiet.length).toBeGreaterThan(20);
    expect(share(quiet.map(saying(/standard deviations above the model/)))).toBeGreaterThan(0.9);
  });

  test.each([0, 0.6, 0.9])("is rare in unchanged AR(%d) errors", (phi) => {
    const monitors = times(100, (path) => monitorSeries(alone(autoregression(600, phi, path)), ROBUST));
    expect(share(monitors.map(excursionOf))).toBeLessThanOrEqual(0.02);
  });
});

describe("another cause is named", () => {
  const shareSaying = (pattern, monitors) => share(alarmed(monitors).map(saying(pattern)));
  const runs = (data, design) =>
    times(40, (path) =>
      monitorSeries(changedSeries({ train: 100, at: 50, after: 200, ...data }, path), design),
    );

  test("for an outlier that tilts a trend, and not for a step beside one", () => {
    const tilted = times(20, (path) => {
      const y = noise(400, path).map((z, t) => z + (t === 149 ? 100 : 0));
      return monitorSeries({ y, x: y.map((_, t) => [t]), train: 100, ar: 0 }, MULTISCALE);
    });
    expect(shareSaying(/row 50 lies .* above the model and has tilted/, tilted)).toBeGreaterThan(0.9);
    for (const size of [2, -100])
      expect(shareSaying(/tilted/, runs({ terms: "trend", size }, MULTISCALE))).toBe(0);
  });

  test("for a spread that a step has enlarged, and seldom for one that has grown", () => {
    const design = { ...ROBUST, residuals: ["plain", "absolute"] };
    expect(shareSaying(/spread need not/, runs({ size: 5 }, design))).toBeGreaterThan(0.9);
    expect(shareSaying(/spread need not/, runs({ subject: "spread", size: 2 }, design))).toBeLessThan(0.1);
  });

  test("for a slope that has not moved, and seldom for one that has", () => {
    const design = { ...MULTISCALE, residuals: "slopes" };
    const stepped = runs({ terms: "x", size: 200 }, design).filter(({ results }) => results[0].stop >= 50);
    expect(shareSaying(/too little/, stepped)).toBeGreaterThan(0.8);
    expect(shareSaying(/too little/, runs({ terms: "x", subject: "slope", size: 1 }, design))).toBeLessThan(
      0.1,
    );
  });
});

describe("a false-alarm rate that does not hold is warned of", () => {
  const differences = (path) => noise(601, path).flatMap((z, t, all) => (t > 0 ? z - 0.8 * all[t - 1] : []));

  test.each([ROBUST, MULTISCALE])("where rows cancel, and the remedy holds it: %j", (design) => {
    const monitors = alarmed(times(60, (path) => monitorSeries(alone(differences(path)), design)));
    expect(monitors.length).toBeGreaterThan(5);
    expect(share(monitors.map(saying(/scale is too small/)))).toBeGreaterThan(0.9);

    const { remedy } = saying(/scale is too small/)(monitors[0]);
    const mended = times(60, (path) => monitorSeries(alone(differences(path)), { ...design, ...remedy }));
    expect(alarmed(mended)).toEqual([]);
    // No advice leads back to the cosine scale.
    expect(share(mended.map(saying(/'variance: cosine'/)))).toBeLessThan(design === ROBUST ? 0.5 : 0.05);
  });

  test.each([
    [1, 0.9, 1],
    [0.6, 0, 0],
  ])("under lags, if they may be those of a walk: AR(%d)", (phi, least, most) => {
    const warned = times(100, (path) => {
      const y = autoregression(102, phi, path);
      const data = { y: y.slice(1), x: y.map((value) => [value]), train: 100, ar: 1 };
      return saying(/may be a random walk.*'transform: diff'/)(monitorSeries(data, ROBUST));
    });
    expect(share(warned)).toBeGreaterThanOrEqual(least);
    expect(share(warned)).toBeLessThanOrEqual(most);
  });

  test.each([2, 3, 5, 145, 147, 148])("for a step after %d of 150 training rows, with its row", (rows) => {
    const found = times(20, (path) => {
      const y = noise(151, path).map((z, t) => z + (t < rows ? 0 : 8));
      return monitorSeries(alone(y, 150), MULTISCALE).diagnostics.find(({ stableFrom }) => stableFrom);
    });
    expect(share(found.map((each) => each?.stableFrom === rows + 1))).toBeGreaterThanOrEqual(0.9);
    expect(found[0].message).toMatch(
      rows < 75 ? /train on the rows from there/ : /end the training before it/,
    );
  });
});
