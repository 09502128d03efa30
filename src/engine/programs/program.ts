/** Stages are cut into windows at multiples of this, the normals that one generator call gives. */
export const BLOCK = 8;

/** One entry point of a kernel, which takes every path through `steps` steps, a window at a time. */
export interface Stage {
  entry: string;
  steps: number;
  /** The coefficients of a window of steps, worked out in f64. */
  rows(firstStep: number, steps: number): Float32Array;
  rowLength: number;
  /** The most loop iterations that one step can take. */
  loopsPerStep: number;
  /** The time of a step, roughly, relative to a step of the scan. */
  cost: number;
  /** Whether a path can be done before the stage is. */
  mayEndEarly?: boolean;
}

/**
 * One pass over the paths, in the form that the WGSL and WebAssembly kernels both take. A path's
 * state starts as zeros and is carried through the stages; the last stage adds it to the counts.
 */
export interface Program {
  /** Compile-time constants in WGSL, globals of the same names in WebAssembly. */
  constants: Record<string, number | boolean>;
  parameters: Float32Array;
  stateWords: number;
  stages: Stage[];
  /** The index, in the job's counts, of the first bin that this program fills. */
  firstCount: number;
  /** The bins in each of its histograms. */
  bins: number;
}

/** The last stage counts a path only if it took this many steps: the proof that the work was done. */
export function totalSteps({ stages }: Program): number {
  return stages.slice(0, -1).reduce((total, stage) => total + stage.steps, 0);
}

/** A stage with no coefficients. */
export function plainStage(entry: string, steps: number, cost: number, loopsPerStep = 1): Stage {
  return { entry, steps, rows: () => new Float32Array(0), rowLength: 0, loopsPerStep, cost };
}

const MAX_KEPT_FLOATS = 2 ** 24;

/** Works out a stage's rows once, unless there are too many to keep. */
export function withKeptRows(stage: Stage): Stage {
  const { steps, rowLength } = stage;
  if (steps * rowLength > MAX_KEPT_FLOATS) return stage;
  let table: Float32Array | undefined;
  return {
    ...stage,
    rows(firstStep, count) {
      table ??= stage.rows(0, steps);
      return table.subarray(firstStep * rowLength, (firstStep + count) * rowLength);
    },
  };
}

/** A stage whose coefficients come one row to a step. */
export function rowStage(stage: Omit<Stage, "rows" | "rowLength">, row: (step: number) => number[]): Stage {
  const rowLength = row(0).length;
  function rows(firstStep: number, steps: number): Float32Array {
    const table = new Float32Array(steps * rowLength);
    for (let step = 0; step < steps; step++) table.set(row(firstStep + step), step * rowLength);
    return table;
  }
  return withKeptRows({ ...stage, rows, rowLength });
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** `items` in as few runs of at most `most` as will do, of about equal length. */
export function inRuns<T>(items: readonly T[], most: number): { first: number; items: T[] }[] {
  const length = Math.ceil(items.length / Math.ceil(items.length / most));
  return Array.from({ length: Math.ceil(items.length / length) }, (_, run) => ({
    first: run * length,
    items: items.slice(run * length, (run + 1) * length),
  }));
}
