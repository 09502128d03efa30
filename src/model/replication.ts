// One replication of a study's data, as a function of the seed and its number alone.
// Twins, for the paper's designs: `shaders/replication.wgsl` and `engine/backends/cpu/assembly/replication.ts`.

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
import { REGRESSOR_PROCESSES } from "./regressor-processes.ts";

/** The training rows, then the monitored ones. The arrays are reused by the next replication. */
export interface Replication {
  y: Float64Array;
  x: Float64Array[];
}

/**
 * Part 0 is the kernels' stream, with a regressor's and an error's normal for each row in turn. So a
 * design beyond the paper's shares what draws it can with the paper's. Each further use has its own part.
 */
const PARTS = { paper: 0, burnIn: 1, filters: 16, regressors: 32 };

function drawNormals(seed: number, path: number, part: number, length: number): Float64Array {
  const key: Words = [...splitWords(seed), 0, 0];
  const counter: Words = [0, ...splitWords(path), STREAMS.STUDY_STREAM + 256 * part];
  const normals = new Float64Array(8 * Math.ceil(length / 8));
  for (let at = 0; at < length; counter[0]++) {
    for (const word of threefry(counter, key)) {
      const pair = normalPair(word);
      normals[at++] = pair[0];
      normals[at++] = pair[1];
    }
  }
  return normals.subarray(0, length);
}

function everyOther(values: Float64Array, first: number, into: Float64Array): Float64Array {
  for (let row = 0; row < into.length; row++) into[row] = values[2 * row + first];
  return into;
}

function innovationTransform(errors: ErrorDistribution): ScoreTransform | null {
  if (errors.kind === "t") return standardisedStudent(errors.df);
  return errors.kind === "exponential" ? (score) => -Math.log(normalTail(score)) - 1 : null;
}

/** In the order in which they act. One that is absent keeps its place, and so the others their draws. */
function chooseFilters(
  errors: ErrorDistribution,
  { errorAr, errorMa, errorGarch, outliers, noise }: Process,
): (Filter | null)[] {
  return [
    errorGarch && garchFilter(errorGarch),
    // sup W exceeds a score twice as often as a normal does, which gives the normal's quantile.
    outliers && outlierFilter(outliers, exactCriticalValue("cusum-one-sided", 2 * outliers[0])),
    errors.kind === "ar1" ? ar1Filter(errors.phi) : null,
    errorAr.length + errorMa.length > 0 ? armaFilter(errorAr, errorMa) : null,
    noise > 0 ? noiseFilter(noise) : null,
  ];
}

/** @param approximate makes a quicker copy of a transform of normal scores. */
export function replicator(
  design: Design,
  seed: number,
  approximate = (transform: ScoreTransform): ScoreTransform => transform,
): (path: number) => Replication {
  const { train, change, garch, process = PAPER_PROCESS } = design;
  const rows = train + design.horizon;
  const exact = innovationTransform(design.errors);
  const transform = exact && approximate(exact);
  const filters = chooseFilters(design.errors, process);
  const early = burnIn(process);
  const input = { rows, train, period: process.period, garch, startVolatility: meanVolatility(garch) };
  const kinds = process.regressors.map((kind) => REGRESSOR_PROCESSES[kind]);
  const fixedColumns = kinds.map(({ random, columns }) =>
    random ? null : columns({ ...input, normals: () => new Float64Array(0) }),
  );
  const width = kinds.reduce((total, kind) => total + kind.width(process.period), 0);
  const [y, table, errors] = [rows, rows * width, early + rows].map((length) => new Float64Array(length));
  const x = Array.from({ length: rows }, (_, row) => table.subarray(row * width, (row + 1) * width));

  return (path) => {
    const draw = (part: number, length: number): Float64Array => drawNormals(seed, path, part, length);
    const paired = draw(PARTS.paper, 2 * rows);
    errors.set(draw(PARTS.burnIn, early));
    everyOther(paired, 1, errors.subarray(early));
    if (transform) for (let t = 0; t < errors.length; t++) errors[t] = transform(errors[t]);
    for (const [index, filter] of filters.entries())
      filter?.(errors, () => draw(PARTS.filters + index, errors.length));

    const columns = kinds.flatMap((kind, index) => {
      const normals = (): Float64Array =>
        index === 0 ? everyOther(paired, 0, new Float64Array(rows)) : draw(PARTS.regressors + index, rows);
      return fixedColumns[index] ?? kind.columns({ ...input, normals });
    });
    const deviation = Math.sqrt(design.errorVariance);
    const firstChanged = change ? train + change.at - 1 : rows;
    for (let row = 0; row < rows; row++) {
      let mean = 1;
      for (let i = 0; i < width; i++) {
        table[row * width + i] = columns[i][row];
        mean += columns[i][row];
      }
      const error = deviation * errors[early + row];
      y[row] =
        change && row >= firstChanged
          ? mean +
            change.by[0] +
            (width > 0 ? change.by[1] * columns[0][row] : 0) +
            process.spreadChange * error
          : mean + error;
    }
    return { y, x };
  };
}
