import fc from "fast-check";
import { CUSUM_DETECTORS } from "../../src/model/detectors.ts";
import { PAPER_RESIDUALS as RESIDUALS } from "../../src/model/residuals.ts";
import { Monitor } from "../../src/monitor/monitor.ts";

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Least squares from the normal equations by Gauss–Jordan, sharing nothing with the library's QR. */
export function naiveCoefficients(y, x) {
  const design = x.map((row, i) => [1, ...row, y[i]]);
  const size = design[0].length - 1;
  const system = Array.from({ length: size }, (_, a) =>
    design[0].map((_, b) => sum(design.map((row) => row[a] * row[b]))),
  );
  for (let pivot = 0; pivot < size; pivot++) {
    system[pivot] = system[pivot].map((value, _, row) => value / row[pivot]);
    for (let other = 0; other < size; other++) {
      if (other !== pivot)
        system[other] = system[other].map((v, b, row) => v - row[pivot] * system[pivot][b]);
    }
  }
  return system.map((row) => row[size]);
}

/** The paper's monitor from its definition. */
export function byDefinition({ y, x, train: m, gamma, lags, critical }) {
  const beta = naiveCoefficients(y.slice(0, m), x.slice(0, m));
  const errors = y.map((value, i) => value - sum([1, ...x[i]].map((regressor, j) => regressor * beta[j])));
  return RESIDUALS.flatMap((residuals) => {
    const raw = errors.map((error) => (residuals === "plain" ? error : error ** 2));
    const z = raw.map((value) => value - sum(raw.slice(0, m)) / m);
    const product = (lag) => sum(z.slice(lag, m).map((value, i) => value * z[i]));
    const bartlett = Array.from(
      { length: lags ?? 0 },
      (_, j) => 2 * (1 - (j + 1) / (lags + 1)) * product(j + 1),
    );
    const scale = Math.sqrt(
      lags === null ? product(0) / (m - beta.length) : (product(0) + sum(bartlett)) / m,
    );
    return detectorsByDefinition({ residuals, train: m, z, scale }, gamma, critical);
  });
}

/** Every detector on the values z, with a fresh maximum over the whole past at each row. */
export function detectorsByDefinition({ residuals, train: m, z, scale, gross = [] }, gamma, critical) {
  const Q = Array.from({ length: z.length - m + 1 }, (_, k) => sum(z.slice(m, m + k)));

  return CUSUM_DETECTORS.map((detector) => {
    const result = { detector, residuals, scale, statistic: 0, stop: null, direction: null, onset: null };
    for (let k = 1; k < Q.length; k++) {
      const moves = Q.slice(0, k + 1).map((past, j) =>
        detector === "range" ? (m + k) * (Q[k] / (m + k) - past / (m + j)) : Q[k] - past,
      );
      const counted = detector.startsWith("cusum") ? [moves[0]] : moves;
      const up = detector.endsWith("down") ? -Infinity : Math.max(...counted);
      const down = detector.endsWith("up") ? -Infinity : -Math.min(...counted);
      const ratio = Math.max(up, down) / (scale * Math.sqrt(m) * (1 + k / m) * (k / (m + k)) ** gamma);
      result.statistic = Math.max(result.statistic, ratio);
      if (ratio > critical && result.stop === null) {
        const onset = 1 + moves.lastIndexOf(up >= down ? Math.max(...moves) : Math.min(...moves));
        Object.assign(result, { stop: k, direction: up >= down ? "up" : "down", onset });
      }
      const run = sum(gross.slice(Math.max(k - 5, 0), k));
      const direction = run > 0 ? "up" : "down";
      if (Math.abs(run) === 5 && result.stop === null && !detector.endsWith(run > 0 ? "down" : "up")) {
        const extreme = (run > 0 ? Math.max : Math.min)(...moves);
        Object.assign(result, { stop: k, direction, onset: 1 + moves.lastIndexOf(extreme), cause: "gross" });
      }
    }
    return result;
  });
}

/** A regression whose level moves halfway through monitoring, with settings to watch it by. */
export const scenarios = fc
  .record({
    seed: fc.integer(),
    train: fc.integer({ min: 12, max: 40 }),
    monitored: fc.integer({ min: 1, max: 50 }),
    regressors: fc.integer({ min: 0, max: 3 }),
    shift: fc.constantFrom(-1, -0.3, 0, 0.3, 1),
    gamma: fc.constantFrom(0, 0.1, 0.25, 0.49),
    lags: fc.constantFrom(null, 0, 1, 4),
    critical: fc.constantFrom(0.8, 1.7, 2.6),
  })
  .map((scenario) => {
    const { seed, train, monitored, regressors, shift } = scenario;
    const rows = train + monitored;
    const draws = fc.sample(fc.noBias(fc.nat(2 ** 20)), { seed, numRuns: rows * (regressors + 1) });
    // Multiples of 2⁻²⁰, so that adding 1e9 rounds nothing.
    const uniform = () => draws.pop() / 2 ** 20;
    const x = Array.from({ length: rows }, () => Array.from({ length: regressors }, uniform));
    const step = Math.round(shift * 1024) / 1024;
    return {
      ...scenario,
      x,
      y: x.map((row, i) => sum(row) + uniform() + (i > train + monitored / 2 ? step : 0)),
    };
  });

export function trainOn({ y, x, train, ...design }) {
  const options = { detector: CUSUM_DETECTORS, residuals: RESIDUALS, ...design };
  return Monitor.train({ y: y.slice(0, train), x: x.slice(0, train) }, options);
}

export function streamed(scenario) {
  const monitor = trainOn(scenario);
  for (let i = scenario.train; i < scenario.y.length; i++)
    monitor.push(scenario.y[i], scenario.x[i], `row ${i}`);
  return monitor;
}
