import {
  autocorrelations,
  laggedProduct,
  mean,
  normalise,
  persistence,
  prewhiten,
} from "../../model/moments.ts";
import { deviance, dot, extendBasis, interceptBasis, residualsFrom } from "../../model/projection.ts";
import { cubeRootMoments } from "../../random/cube-root.ts";
import {
  type Check,
  type Cycle,
  type Diagnostic,
  describeRemedy,
  figure,
  type ModelFacts,
} from "./diagnostic.ts";

/** In rows: quarters, weekdays, days, months and hours get a mean for each. */
const SHORT_CYCLES = [4, 5, 7, 12, 24];
/** The weeks and the days of a year get one sine and cosine. */
const LONG_CYCLES = [52.18, 365.25];

/** Days of half hours, quarter hours, ten and five minutes, and weeks of hours, where no times tell of them. */
const UNDATED_CYCLES = [48, 96, 144, 168, 288];

export const GUESSED_CYCLES = { short: SHORT_CYCLES, long: [...LONG_CYCLES, ...UNDATED_CYCLES] };

/** As a normal score. All the cycles together then fire on about 0.3 % of clean series. */
const MIN_SCORE = 3.3;
/** A season that explains less of the variance does no harm, however sure it is. */
const MIN_EXPLAINED = 0.02;
const NOTHING = 1e-6;

/** A smooth cycle must explain this much of the variance, and lower the deviance by this much: χ²₂ at 0.01 %. */
const SMOOTH = { explained: 0.15, gain: 18.4 };

/** The sum of squares that a cycle explains in centred values, and the coefficients that it takes. */
interface CycleFit {
  period: number;
  explained: number;
  terms: number;
}

function fitMeans(u: Float64Array, period: number): CycleFit {
  let explained = 0;
  for (let phase = 0; phase < period; phase++) {
    let [sum, count] = [0, 0];
    for (let row = phase; row < u.length; row += period, count++) sum += u[row];
    explained += (sum * sum) / count;
  }
  return { period, explained, terms: period - 1 };
}

/** The periodogram at one frequency, by Goertzel's recurrence. */
function fitHarmonic(u: Float64Array, period: number): CycleFit {
  const twiceCosine = 2 * Math.cos((2 * Math.PI) / period);
  let last = 0;
  let before = 0;
  for (let row = 0; row < u.length; row++) {
    const next = u[row] + twiceCosine * last - before;
    before = last;
    last = next;
  }
  const power = last * last + before * before - twiceCosine * last * before;
  return { period, explained: (2 * power) / u.length, terms: 2 };
}

/** The F test of a cycle as a normal score, through the cube roots of both χ². */
function normalScore({ explained, terms }: CycleFit, total: number, rows: number): number {
  const rest = rows - terms - 1;
  const root = Math.cbrt(explained / terms / (Math.max(total - explained, 1e-12 * total) / rest));
  const [a, b] = [cubeRootMoments(terms), cubeRootMoments(rest)];
  return (b.mean * root - a.mean) / Math.sqrt(b.variance * root * root + a.variance);
}

/**
 * Whether a short cycle is still there once an AR(2), fitted to what the cycle leaves, is filtered out.
 * Errors that oscillate without keeping time, as business cycles do, would otherwise pass for a season.
 */
function keepsTime(residuals: Float64Array, period: number): boolean {
  const means = Array.from({ length: period }, (_, phase) =>
    mean(residuals.filter((_, row) => row % period === phase)),
  );
  const [r1, r2] = autocorrelations(
    residuals.map((value, row) => value - means[row % period]),
    2,
  );
  // The Yule–Walker equations.
  const second = (r2 - r1 * r1) / (1 - r1 * r1);
  const first = r1 * (1 - second);
  const u = normalise(
    residuals.slice(2).map((value, t) => value - first * residuals[t + 1] - second * residuals[t]),
  );
  return normalScore(fitMeans(u, period), laggedProduct(u, 0), u.length) > MIN_SCORE;
}

export const checkSeason: Check = ({ residuals, model }) => {
  // Prewhitened, or any slow wandering would pass for a long cycle.
  const u = normalise(prewhiten(residuals, persistence(residuals)));
  const [total, squares] = [laggedProduct(u, 0), laggedProduct(residuals, 0)];
  const seenTwice = (period: number): boolean => 2 * Math.floor(period) <= residuals.length;
  const cycles = [
    ...SHORT_CYCLES.filter(seenTwice).map((period) => fitMeans(u, period)),
    ...LONG_CYCLES.filter(seenTwice).map((period) => fitHarmonic(u, period)),
  ];
  const [best] = cycles
    .filter(
      (cycle) => cycle.explained > MIN_EXPLAINED * total && normalScore(cycle, total, u.length) > MIN_SCORE,
    )
    .filter(({ period }) => LONG_CYCLES.includes(period) || keepsTime(residuals, period))
    // Prewhitening loses the first row, which can leave a trace of a season that the model has.
    .filter(
      ({ period }) =>
        (LONG_CYCLES.includes(period) ? fitHarmonic : fitMeans)(residuals, period).explained >
        NOTHING * squares,
    )
    // A multiple of the true period explains as much, with more terms: Schwarz's criterion tells them apart.
    .sort((a, b) => schwarz(a) - schwarz(b));
  if (!best) return null;

  function schwarz({ explained, terms }: CycleFit): number {
    return u.length * Math.log(Math.max(total - explained, 1e-12 * total)) + terms * Math.log(u.length);
  }

  return describeCycle(cycleOfRows(best.period, model), residuals);
};

/**
 * A long and smooth cycle passes for memory, and prewhitening all but removes it. So here the memory is
 * estimated twice: with one sine and cosine in the model, and without.
 */
export const checkSmoothCycle: Check = ({ residuals, model }) => {
  const [n, squares] = [residuals.length, laggedProduct(residuals, 0)];
  if (laggedProduct(residuals, 1) < (SMOOTH.explained / 2) * squares) return null;
  const cycles = model.clockCycles ?? GUESSED_CYCLES.long.map((rows) => cycleOfRows(rows, model));
  const [best] = cycles
    .filter(({ rows }) => 1.5 * rows <= n)
    .flatMap((cycle) => {
      const angles = residuals.map((_, row) => 2 * Math.PI * cycle.phase(row));
      const waves = extendBasis(interceptBasis(n), [angles.map(Math.sin), angles.map(Math.cos)]);
      const rest = residualsFrom(waves, residuals);
      if (dot(rest, rest) > (1 - SMOOTH.explained) * squares) return [];
      return [{ cycle, gain: deviance(residuals) - deviance(rest) }];
    })
    .sort((one, other) => other.gain - one.gain);
  return best?.gain > SMOOTH.gain ? describeCycle(best.cycle, residuals) : null;
};

function cycleOfRows(rows: number, model: ModelFacts): Cycle {
  const usual = SHORT_CYCLES.includes(rows) ? { season: rows } : { harmonics: 2, period: rows };
  return {
    description: `a season of ${Math.round(rows)} rows`,
    rows,
    phase: (index) => (index % rows) / rows,
    remedy: model.cycleRemedy(rows, usual),
  };
}

function describeCycle({ description, rows, remedy }: Cycle, residuals: Float64Array): Diagnostic {
  const value = laggedProduct(residuals, Math.round(rows)) / laggedProduct(residuals, 0);
  const advice = remedy
    ? `${describeRemedy(remedy)} puts it in the model`
    : "add regressors for it to the table";
  return {
    kind: "autocorrelation",
    value,
    message: `the training residuals have ${description} that the model lacks (autocorrelation ${figure(value)} at that lag), so the false-alarm rate is not the one asked for and true alarms come late; ${advice}`,
    remedy,
  };
}
