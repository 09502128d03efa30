// Each step of the robust monitor as its formula reads, with nothing carried from row to row.
import { naiveCoefficients } from "./definition.ts";

export const sum = (values) => values.reduce((total, value) => total + value, 0);
const average = (values) => sum(values) / values.length;
const centred = (values, train) => values.map((value) => value - average(values.slice(0, train)));
const fitted = (beta, x) => sum([1, ...x].map((value, j) => value * beta[j]));

/** Brown, Durbin and Evans: w² is what a row adds to the residual sum of squares, with the forecast error's sign. */
export function refittedResiduals(y, x) {
  const p = x[0].length + 1;
  const fitTo = (rows) => naiveCoefficients(y.slice(0, rows), x.slice(0, rows));
  return y.slice(p).map((value, index) => {
    const row = p + index;
    const [forecastError, residual] = [fitTo(row), fitTo(row + 1)].map(
      (beta) => value - fitted(beta, x[row]),
    );
    // The sum of squares grows by their product.
    return Math.sign(forecastError) * Math.sqrt(forecastError * residual);
  });
}

function levelsFrom(w) {
  const levels = [0];
  for (const [index, value] of w.entries())
    levels.push(average(levels) + value * Math.sqrt((index + 2) / (index + 1)));
  return levels;
}

function correctedPhi(z) {
  const r = sum(z.slice(1).map((value, t) => value * z[t])) / sum(z.map((value) => value * value));
  return Math.max(-0.97, Math.min(0.97, r + (1 + 3 * r) / z.length));
}

export function cosineScale(z, cosines) {
  const phi = correctedPhi(z);
  const u = z.slice(1).map((value, t) => value - phi * z[t]);
  const projection = (j) =>
    Math.sqrt(2 / u.length) *
    sum(u.map((value, t) => value * Math.cos((Math.PI * j * (t + 0.5)) / u.length)));
  return Math.sqrt(average(Array.from({ length: cosines }, (_, j) => projection(j + 1) ** 2))) / (1 - phi);
}

/** For each cumulative sum: its training length, its values z, its scale, and the shift at an alarm. */
export function sumsByDefinition({ y, x, train: m, fit, clip, variance }) {
  const p = x[0].length + 1;
  const beta = naiveCoefficients(y.slice(0, m), x.slice(0, m));
  const residuals = y.map((value, row) => value - fitted(beta, x[row]));
  const n = fit === "recursive" ? m - p + 1 : m;
  const e = fit === "recursive" ? centred(levelsFrom(refittedResiduals(y, x)), n) : residuals;
  const phi = correctedPhi(e.slice(0, n));
  const q = fit === "recursive" ? 2 : p + 1;
  const sizes = e.map(
    (value, t) =>
      (t < n ? Math.sqrt((n + q) / (n - q)) : 1) *
      Math.abs(t === 0 ? Math.sqrt(1 - phi ** 2) * value : value - phi * e[t - 1]),
  );
  const recentMean = (row) =>
    sum(residuals.slice(0, row).map((value, t) => 0.1 * 0.9 ** (row - 1 - t) * value));
  const slopes = x[0].map((_, j) => {
    const deviations = centred(
      x.map((row) => row[j]),
      m,
    );
    const scores = deviations.map((value, row) => value * (residuals[row] - recentMean(row)));
    return ["slopes", m, scores, deviations.map((value) => value ** 2)];
  });

  return [
    ["plain", n, e, e.map(() => 1)],
    ["absolute", n, sizes, sizes.map(() => average(sizes.slice(0, n)))],
    ...slopes,
  ].map(([kind, train, scores, units]) => {
    const multiple = clip === "auto" ? (kind === "absolute" ? 4 : 2.5) : (clip ?? Infinity);
    const limit = multiple * average(scores.slice(0, train).map(Math.abs));
    const z = centred(
      scores.map((value) => Math.max(-limit, Math.min(limit, value))),
      train,
    );
    const scale =
      variance === "cosine"
        ? cosineScale(z.slice(0, train), kind === "absolute" ? 5 : Math.floor(0.4 * m ** (2 / 3)))
        : Math.sqrt(sum(z.slice(0, train).map((value) => value ** 2)) / (m - p));
    const centre = average(scores.slice(0, train).map((value) => Math.max(-limit, Math.min(limit, value))));
    // Every first row from the sum's extreme on is tried, and the extreme has a head start of 4.
    // Outside the change's interval, the winner may give way to the change's row.
    function shift(stop, direction, { change, detector }) {
      const sign = direction === "up" ? 1 : -1;
      const moves = Array.from({ length: stop }, (_, j) => sum(z.slice(train + j, train + stop)));
      const extreme = moves.lastIndexOf(sign * Math.max(...moves.map((move) => sign * move)));
      const evidence = moves.map((move, j) => {
        if (j < extreme || sign * move <= 0) return -1;
        const [rows, ratio] = [stop - j, 1 + move / (stop - j) / centre];
        const deviance =
          kind === "absolute" ? 2 * rows * centre ** 2 * (ratio - 1 - Math.log(ratio)) : move ** 2 / rows;
        return deviance / scale ** 2 + (j === extreme ? 4 : 0);
      });
      const likeliest = evidence.indexOf(Math.max(...evidence));
      const since = (row) =>
        average(scores.slice(train + row, train + stop)) / average(units.slice(train + row, train + stop));
      const stands =
        likeliest + 1 >= change.fromRow &&
        likeliest + 1 <= change.toRow &&
        Math.abs(sum(gross.slice(Math.max(stop - 2, 0), stop))) < 2;
      const fromTraining = stands ? [since(likeliest)] : [since(likeliest), since(change.row - 1)];
      // After a move that a one-sided detector ignored, it is measured from a stretch before the change.
      if (!/-(up|down)$/.test(detector)) return fromTraining;
      const rows = change.row - 1;
      const fromStretches = Array.from({ length: rows }, (_, first) => {
        const earlier = (values) => average(values.slice(train + first, train + rows));
        return kind === "absolute"
          ? (since(rows) * earlier(units)) / earlier(scores)
          : since(rows) - earlier(scores);
      });
      return [...fromTraining, ...fromStretches];
    }
    const far = (12 / multiple) * limit;
    const gross = scores.slice(train).map((value) => (Math.abs(value) > far ? Math.sign(value) : 0));
    return { residuals: kind, train, z, scale, shift, gross };
  });
}
