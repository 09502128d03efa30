import { type Constants, type Struct, type Values, wordsOf, writerOf } from "./struct.ts";

/** How much one pass over the paths may take on. How the work is split does not change the counts. */
export interface PassLimits {
  /** Running extremes of a Wiener path: its records, and each side's minimum and limit. */
  records: number;
  /** Designs of a study. */
  designs: number;
  /** Whether there is room for a replication's training rows. */
  holdsTraining: boolean;
}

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
  /** Whether it only counts paths that have taken the other stages' steps. */
  onlyCounts?: boolean;
  /** With several designs, the steps of each. `steps` is then the largest. */
  designSteps?: number[];
  /** The steps that WebAssembly takes at a time, if not its usual window. */
  cpuWindow?: number;
}

/**
 * One pass over the paths, in the form that the WGSL and WebAssembly kernels both take. A path's
 * state starts as zeros and is carried through the stages; the last stage adds it to the counts.
 */
export interface Program {
  /** Compile-time constants in WGSL, globals of the same names in WebAssembly. */
  constants: Constants;
  parameters: Float32Array;
  stateWords: number;
  /** Room that WebAssembly uses afresh for every four paths. */
  scratchWords?: number;
  stages: Stage[];
  /** How many designs of a study run side by side, each on its own thread of a path. */
  designs: number;
  /** The index, in the job's counts, of the first bin that this program fills. */
  firstCount: number;
  /** The bins in each of its histograms. */
  bins: number;
}

/** A path is counted only if it took this many steps: the proof that the work was done. */
export function totalSteps({ stages }: Program): number {
  return stages.filter((stage) => !stage.onlyCounts).reduce((total, stage) => total + stage.steps, 0);
}

/** What a window of a stage costs for one path, in steps of the scan. */
export function windowCost(stage: Stage, firstStep: number, steps: number): number {
  const { cost, designSteps = [stage.steps] } = stage;
  return cost * designSteps.reduce((total, all) => total + Math.min(Math.max(all - firstStep, 0), steps), 0);
}

export function countingStage(entry: string, cost: number): Stage {
  return { ...plainStage(entry, 1, cost), onlyCounts: true };
}

/** A stage with no coefficients. */
export function plainStage(entry: string, steps: number, cost: number): Stage {
  return { entry, steps, rows: () => new Float32Array(0), rowLength: 0, loopsPerStep: 1, cost };
}

const MAX_KEPT_FLOATS = 2 ** 25;

/** Works out a stage's rows once. */
function withKeptRows(stage: Stage): Stage {
  const { steps, rowLength } = stage;
  let table: Float32Array | undefined;
  return {
    ...stage,
    rows(firstStep, count) {
      table ??= stage.rows(0, steps);
      return table.subarray(firstStep * rowLength, (firstStep + count) * rowLength);
    },
  };
}

/** A stage whose coefficients come one `layout` to a step, or one for each design. */
export function rowStage<Field extends string>(
  stage: Omit<Stage, "rows" | "rowLength">,
  layout: Struct<Field>,
  constants: Constants,
  row: (step: number, design: number) => Values<NoInfer<Field>>,
): Stage {
  const [write, words] = [writerOf(layout, constants), wordsOf(layout, constants)];
  const designs = stage.designSteps?.length ?? 1;
  const rowLength = designs * words;
  function rows(firstStep: number, steps: number): Float32Array {
    const table = new Float32Array(steps * rowLength);
    for (let step = 0; step < steps; step++) {
      for (let design = 0; design < designs; design++) {
        write(table, step * rowLength + design * words, row(firstStep + step, design));
      }
    }
    return table;
  }
  return { ...stage, rows, rowLength };
}

/** Keeps the rows of as many of a job's stages as there is room for. The others are worked out for every wave of paths. */
export function keepRows(programs: Program[]): Program[] {
  let room = MAX_KEPT_FLOATS;
  function keep(stage: Stage): Stage {
    const floats = stage.steps * stage.rowLength;
    if (floats > room) return stage;
    room -= floats;
    return withKeptRows(stage);
  }
  return programs.map((program) => ({ ...program, stages: program.stages.map(keep) }));
}

/** A bit for each item, set where `holds`. */
export function maskOf<T>(items: readonly T[], holds: (item: T) => boolean): number {
  return items.reduce((bits, item, index) => bits + (holds(item) ? 2 ** index : 0), 0);
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** `items` in as few runs of at most `maxLength` as will do, of about equal length. */
export function inRuns<T>(items: readonly T[], maxLength: number): { first: number; items: T[] }[] {
  const length = Math.ceil(items.length / Math.ceil(items.length / maxLength));
  return Array.from({ length: Math.ceil(items.length / length) }, (_, run) => ({
    first: run * length,
    items: items.slice(run * length, (run + 1) * length),
  }));
}
