// One replication of a study's data, as a function of the seed and its number alone.
// Twins: `shaders/replication.wgsl` and `engine/backends/cpu/assembly/replication.ts`.

import type { ScoreTransform } from "../random/knots.ts";
import { normalTail } from "../random/normal.ts";
import { standardisedStudent } from "../random/scores.ts";
import { STREAMS, splitWords } from "../random/streams.ts";
import { threefry, type Words } from "../random/threefry.ts";
import { normalPair } from "../random/variates.ts";
import { exactCriticalValue } from "./closed-forms.ts";
import { type Design, meanVolatility, PAPER_PROCESS, type Process } from "./design.ts";
import {
  ar1Filter,
  armaFilter,
  burnIn,
  type ErrorDistribution,
  type Filter,
  garchFilter,
  noiseFilter,
  outlierFilter,
} from "./error-processes.ts";
import { countParameters, REGRESSOR_PROCESSES, type RegressorInput } from "./regressor-processes.ts";

/** The training rows, then the monitored ones. The arrays are reused by the next replication. */
export interface Replication {
  y: Float64Array;
  x: Float64Array[];
}

/**
 * The parts of a replication's stream. Part 0 has the first regressor's and the error's normal for each
 * row in turn, so that designs share what draws they can. The regressor in place i > 0 has `regressors` + i.
 */
export const PARTS = { paired: 0, burnIn: 1, resampling: 2, outliers: 17, noise: 20, regressors: 32 };

export function streamOf(part: number): number {
  return STREAMS.STUDY_STREAM + 256 * part;
}

function drawWords(seed: number, path: number, part: number, length: number): Uint32Array {
  const key: Words = [...splitWords(seed), 0, 0];
  const counter: Words = [0, ...splitWords(path), streamOf(part)];
  const words = new Uint32Array(4 * Math.ceil(length / 4));
  for (let at = 0; at < length; counter[0]++) {
    for (const word of threefry(counter, key)) words[at++] = word;
  }
  return words;
}

function drawNormals(seed: number, path: number, part: number, length: number): Float64Array {
  const words = drawWords(seed, path, part, length / 2);
  const normals = new Float64Array(2 * words.length);
  for (let at = 0; at < length; at += 2) {
    const pair = normalPair(words[at / 2]);
    normals[at] = pair[0];
    normals[at + 1] = pair[1];
  }
  return normals.subarray(0, length);
}

function everyOther(values: Float64Array, first: number, into: Float64Array): Float64Array {
  for (let row = 0; row < into.length; row++) into[row] = values[2 * row + first];
  return into;
}

export function innovationTransform(errors: ErrorDistribution): ScoreTransform | null {
  if (errors.kind === "t") return standardisedStudent(errors.df);
  return errors.kind === "exponential" ? (score) => -Math.log(normalTail(score)) - 1 : null;
}

/** The normal score that this fraction of all scores exceed: sup W exceeds a score twice as often. */
export function outlierCutOff(fraction: number): number {
  return exactCriticalValue("cusum-one-sided", 2 * fraction);
}

/** In the order in which they act. */
function chooseFilters(
  errors: ErrorDistribution,
  { errorAr, errorMa, errorGarch, outliers, noise }: Process,
): Filter[] {
  return [
    errorGarch && garchFilter(errorGarch),
    outliers && outlierFilter(outliers, outlierCutOff(outliers[0])),
    errors.kind === "ar1" ? ar1Filter(errors.phi) : null,
    errorAr.length + errorMa.length > 0 ? armaFilter(errorAr, errorMa) : null,
    noise > 0 ? noiseFilter(noise) : null,
  ].filter((filter) => filter !== null);
}

function regressorInput({
  train,
  horizon,
  garch,
  process = PAPER_PROCESS,
}: Design): Omit<RegressorInput, "normals"> {
  const rows = (process.ar ?? 0) + train + horizon;
  return { rows, train, period: process.period, garch, startVolatility: meanVolatility(garch) };
}

/**
 * The columns that every replication shares: those of each of the `regressors`, or null for a random
 * one, and then the `given` ones. Each begins with the rows that only start the lags.
 */
export function sharedRegressors(design: Design): { made: (Float64Array[] | null)[]; given: Float64Array[] } {
  const { regressors, given = [[]], ar = 0 } = design.process ?? PAPER_PROCESS;
  const input = { ...regressorInput(design), normals: () => new Float64Array(0) };
  return {
    made: regressors.map((name) =>
      REGRESSOR_PROCESSES[name].random ? null : REGRESSOR_PROCESSES[name].columns(input),
    ),
    given: given[0].map((_, i) =>
      Float64Array.from({ length: input.rows }, (_, row) => (row < ar ? 0 : given[row - ar][i])),
    ),
  };
}

/** @param approximate makes a quicker copy of a transform of normal scores. */
export function replicator(
  design: Design,
  seed: number,
  approximate = (transform: ScoreTransform): ScoreTransform => transform,
): (path: number) => Replication {
  const { train, change, errors: distribution, process = PAPER_PROCESS } = design;
  const { ar = 0 } = process;
  const input = regressorInput(design);
  const { rows } = input;
  const exact = innovationTransform(distribution);
  const transform = exact && approximate(exact);
  const filters = chooseFilters(distribution, process);
  const early = burnIn(process);
  const { made, given } = sharedRegressors(design);
  const width = countParameters(process) - 1;
  const [y, table, errors] = [rows, rows * width, early + rows].map((length) => new Float64Array(length));
  const x = Array.from({ length: rows }, (_, row) => table.subarray(row * width, (row + 1) * width));
  const fitted = { y: y.subarray(ar), x: x.slice(ar) };

  return (path) => {
    const draw = (part: number, length: number): Float64Array => drawNormals(seed, path, part, length);
    const paired = draw(PARTS.paired, 2 * rows);
    if (distribution.kind === "resampled") {
      const { innovations } = distribution;
      const words = drawWords(seed, path, PARTS.resampling, errors.length);
      for (let t = 0; t < errors.length; t++) errors[t] = innovations[words[t] % innovations.length];
    } else {
      errors.set(draw(PARTS.burnIn, early));
      everyOther(paired, 1, errors.subarray(early));
    }
    if (transform) for (let t = 0; t < errors.length; t++) errors[t] = transform(errors[t]);
    for (const filter of filters) filter(errors, (use) => draw(PARTS[use], errors.length));

    const columns = process.regressors.flatMap((name, index) => {
      const normals = (): Float64Array =>
        index === 0 ? everyOther(paired, 0, new Float64Array(rows)) : draw(PARTS.regressors + index, rows);
      return made[index] ?? REGRESSOR_PROCESSES[name].columns({ ...input, normals });
    });
    const deviation = Math.sqrt(design.errorVariance);
    const firstChanged = change ? ar + train + change.at - 1 : rows;
    for (let row = 0; row < rows; row++) {
      let at = row * width;
      let mean = 1;
      for (const column of columns) {
        table[at++] = column[row];
        mean += column[row];
      }
      for (const column of given) table[at++] = column[row];
      for (let lag = 1; lag <= Math.min(ar, row); lag++) table[at++] = y[row - lag];
      const error = deviation * errors[early + row];
      y[row] =
        change && row >= firstChanged
          ? mean +
            change.by[0] +
            (width > ar ? change.by[1] * table[row * width] : 0) +
            process.spreadChange * error
          : mean + error;
    }
    return fitted;
  };
}
