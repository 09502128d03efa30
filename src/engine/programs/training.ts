// The stages that train a replication's monitor. A thread of the CPU holds the training rows of four
// replications and takes one stage. A GPU has no room for them, and draws them again in each of several.
import { LevelStep, SharedRow, TrainingRow } from "./layouts/replications.ts";
import { plainStage, rowStage, type Stage } from "./program.ts";
import { cosinesOf, type ScoredDesign } from "./replication.ts";
import { type Constants, offsetsOf, type Values, wordsOf } from "./struct.ts";

/** For each design, the shared part of the row with this number. */
export type SharedRows = ((row: number) => Values<keyof typeof SharedRow.fields>)[];

/** The most rows in a window of the CPU's: `WINDOW` in `engine/backends/cpu/assembly/host.ts`. */
const LONGEST_WINDOW = 480;

/** The projections of one pass stay in a GPU's registers. */
const MAX_COSINES_IN_PASS = 32;

function fixedColumns({ SHARED, RECURSIVE, SLOPES }: Constants): number {
  return RECURSIVE && !SLOPES ? 0 : Number(SHARED) - 1;
}

export function heldConstants({ train }: ScoredDesign, constants: Constants): Constants {
  return {
    FIXED: fixedColumns(constants),
    ROTATIONS: constants.RECURSIVE ? constants.SHARED : 0,
    COSINES: 0,
    RING: 0,
    // Columns that lie a multiple of 4 KiB apart would get in each other's way in the cache.
    CAPACITY: (Math.max(train, LONGEST_WINDOW) + 16) | 17,
  };
}

export function heldStage({ train }: ScoredDesign, constants: Constants, [shared]: SharedRows): Stage {
  const stage = { ...plainStage("train", train, 6), cpuWindow: train };
  if (!constants.FIXED && !constants.ROTATIONS) return stage;
  return rowStage(stage, TrainingRow, constants, (row) => ({ fit: shared(row) }));
}

/** cos(π i/(2n)) over a whole turn, for the n prewhitened scores of each channel; and where each table starts. */
export function cosineTables(
  { channels }: ScoredDesign,
  first: number,
): { values: number[]; starts: number[] } {
  const values: number[] = [];
  const starts = channels.map((channel) => {
    const start = first + values.length;
    const n = channel.train - 1;
    if (cosinesOf(channel) > 0)
      for (let i = 0; i < 4 * n; i++) values.push(Math.cos((Math.PI * i) / (2 * n)));
    return start;
  });
  return { values, starts };
}

/** Each pass takes an equal share of every channel's cosines. */
function shareCosines({ channels }: ScoredDesign): { passes: number; shares: number[] } {
  const cosines = channels.map(cosinesOf);
  const passes = Math.ceil(cosines.reduce((total, each) => total + each) / MAX_COSINES_IN_PASS);
  return { passes, shares: cosines.map((each) => each && Math.ceil(each / passes)) };
}

/** How often `moments` in `shaders/training.wgsl` must run, and how many of those runs are its surveys. */
function countMomentPasses({ ABSOLUTE, SLOPES, CLIPPED, NET, RING }: Constants): Constants {
  // Without any of these the fit gives the centres, but for rounding.
  const surveys = ABSOLUTE ? 2 : SLOPES || CLIPPED || NET ? 1 : 0;
  // Bartlett's moving sums need the centre beforehand.
  return { SURVEYS: surveys, MOMENT_PASSES: surveys + (CLIPPED && RING ? 2 : 1) };
}

export function redrawnConstants(design: ScoredDesign, constants: Constants): Constants {
  const { passes, shares } = shareCosines(design);
  const moments = countMomentPasses(constants);
  return {
    FIXED: fixedColumns(constants),
    ROTATIONS: constants.SHARED,
    COSINES: shares.reduce((total, each) => total + each),
    // A byte for each channel.
    COSINE_SHARES: shares.reduce((bytes, each, channel) => bytes + each * 256 ** channel, 0),
    ...moments,
    PASSES: 1 + Number(moments.MOMENT_PASSES) + passes,
  };
}

/** The most loop iterations in making and fitting one row, should a driver roll the loops up again. */
export function loopsPerRow({ SHARED, CARRIED, AR_TERMS, MA_TERMS, COSINES }: Constants): number {
  return (
    1 +
    Math.ceil((Number(SHARED) * Number(CARRIED) + Number(AR_TERMS) + Number(MA_TERMS) + Number(COSINES)) / 8)
  );
}

/** The time of making and fitting one row, in steps of the scan. */
export function costOfRow({
  SHARED,
  OWN,
  CARRIED,
  AR_TERMS,
  MA_TERMS,
  RANDOM,
  OUTLIERS,
  NOISY,
}: Constants): number {
  const draws = Math.max(Number(RANDOM) - 1, 0) + Number(OUTLIERS) + Number(NOISY);
  return (
    2.5 +
    2 * draws +
    ((Number(SHARED) + Number(OWN)) * Number(CARRIED) + Number(AR_TERMS) + Number(MA_TERMS)) / 8
  );
}

/** The base stage's rows, with the cosines of one pass filled in. */
function withCosines(base: Stage, designs: ScoredDesign[], constants: Constants, pass: number): Stage {
  const { shares } = shareCosines(designs[0]);
  const [offsets, words] = [offsetsOf(TrainingRow, constants), wordsOf(TrainingRow, constants)];
  const levelsBefore =
    offsets.fit + offsetsOf(SharedRow, constants).level + offsetsOf(LevelStep, constants).before;

  function fill(table: Float32Array, design: number, firstStep: number, steps: number): void {
    const { train, channels } = designs[design];
    for (let row = firstStep; row < Math.min(firstStep + steps, train); row++) {
      const start = (row - firstStep) * base.rowLength + design * words;
      let at = start + offsets.cosines;
      for (const [index, channel] of channels.entries()) {
        // The first score has none before it, and gives no prewhitened one.
        const t = (channel.train < train ? table[start + levelsBefore] : row) - 1;
        for (let j = pass * shares[index] + 1; j <= (pass + 1) * shares[index]; j++) {
          table[at++] =
            t >= 0 && j <= cosinesOf(channel) ? Math.cos((Math.PI * j * (t + 0.5)) / (channel.train - 1)) : 0;
        }
      }
    }
  }

  return {
    ...base,
    entry: "project",
    cost: base.cost + Number(constants.COSINES) / 16,
    rows(firstStep, steps) {
      const table = base.rows(firstStep, steps);
      for (const design of designs.keys()) fill(table, design, firstStep, steps);
      return table;
    },
  };
}

export function redrawnStages(designs: ScoredDesign[], constants: Constants, shared: SharedRows): Stage[] {
  const trains = designs.map(({ train }) => train);
  const padded = designs.map(({ train, lags }) => train + (lags ?? 0));
  const sized = (designSteps: number[]): Pick<Stage, "steps" | "designSteps"> => ({
    steps: Math.max(...designSteps),
    designSteps,
  });
  const work = { loopsPerStep: loopsPerRow(constants), cost: costOfRow(constants) };
  const moments = rowStage(
    { entry: "moments", ...sized(padded), ...work },
    TrainingRow,
    constants,
    (row, design) => (row < trains[design] ? { fit: shared[design](row) } : {}),
  );
  const base = { ...moments, ...sized(trains) };
  const early = Number(constants.BURN_IN) + Number(constants.RESPONSE_LAGS);
  return [
    ...(early > 0 ? [{ ...plainStage("warmUp", early, 0), ...sized(trains.map(() => early)), ...work }] : []),
    { ...base, entry: "fit" },
    ...Array<Stage>(Number(constants.MOMENT_PASSES)).fill(moments),
    ...Array.from({ length: shareCosines(designs[0]).passes }, (_, pass) =>
      withCosines(base, designs, constants, pass),
    ),
  ];
}
