// Series with a change of any size, and monitors of every design on them.
import { DETECTOR_DEFINITIONS } from "../../src/model/detectors.ts";
import { Monitor } from "../../src/monitor/monitor.ts";
import { checkDesign, planScale } from "../../src/monitor/settings.ts";
import { noise } from "./draws.ts";

/** Close to the simulated thresholds for α = 5 % and an open end, which would take a second each. */
export function roughCritical(design, rows, coefficients) {
  const settings = checkDesign(design);
  return (detector, residuals) => {
    const degrees = planScale(settings, residuals, rows, coefficients).degreesOfFreedom;
    return DETECTOR_DEFINITIONS[detector].boundary
      ? 2.62 + 8 / degrees + 12 / degrees ** 2
      : 2.43 + 5 / degrees + 5 / degrees ** 2;
  };
}

export const TERMS = {
  none: () => [],
  x: (_, z) => [20 + z],
  trend: (t) => [t],
  season: (t) => [1, 2, 3].map((quarter) => Number(t % 4 === quarter)),
};

const draws = new Map();
function cachedNoise(length, path) {
  if (!(draws.get(path)?.length >= length)) draws.set(path, noise(length, path));
  return draws.get(path);
}

/** How each subject changes by `size` standard deviations of the errors. */
const CHANGES = {
  level: (error, size) => error + size,
  spread: (error, size) => error * (1 + size),
  slope: (error, size, x) => error + size * x[0],
};

/** Errors of variance 1, with `ar` rows before the first. The change begins at monitored row `at`. */
export function changedSeries(
  { train, at, after, terms = "none", ar = 0, phi = 0, subject = "level", size },
  path,
) {
  const length = ar + train + at - 1 + after;
  const [z, w] = [cachedNoise(length, 2 * path), cachedNoise(length, 2 * path + 1)];
  const [y, x] = [[], []];
  for (let t = 0, error = z[0]; t < length; t++) {
    if (t > 0) error = phi * error + Math.sqrt(1 - phi * phi) * z[t];
    const row = TERMS[terms](t, w[t]);
    y.push(t >= ar + train + at - 1 ? CHANGES[subject](error, size, row) : error);
    x.push([...row, ...Array.from({ length: ar }, (_, lag) => y[t - 1 - lag])]);
  }
  return { y: y.slice(ar), x: x.slice(ar), train, ar };
}

/** Monitors up to row `until`, or until every detector has raised its alarm. Labels are ten times the row. */
export function monitorSeries({ y, x, train, ar }, design, until = y.length - train) {
  const critical = design.critical ?? roughCritical(design, train, x[0].length + 1);
  const monitor = Monitor.train({ y: y.slice(0, train), x: x.slice(0, train), ar }, { ...design, critical });
  let silent = monitor.results.length;
  for (let k = 1; k <= until && silent > 0; k++) {
    silent -= monitor.push(y[train + k - 1], x[train + k - 1], 10 * k).length;
  }
  return monitor;
}

export const share = (flags) => flags.filter(Boolean).length / flags.length;
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const times = (count, make) => Array.from({ length: count }, (_, path) => make(path));
