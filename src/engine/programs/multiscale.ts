import { MAX_BLOCKS, MIN_BLOCKS, windowWeight } from "../../model/multiscale.ts";
import { tabulate } from "../../random/knots.ts";
import type { MultiscaleJob } from "../jobs/job.ts";
import { multiscaleBins } from "../jobs/layout.ts";
import { countBlocks, multiscaleSchedule, type Stretch } from "../jobs/multiscale-schedule.ts";
import { planMultiscaleTilt, pushPerRow } from "../jobs/multiscale-tilt.ts";
import { omittedPeak } from "../jobs/omitted-windows.ts";
import { likelihoodTerms } from "../jobs/tilt.ts";
import { MultiscaleParameters, MultiscalePath, MultiscaleStep, WindowTerms } from "./layouts/multiscale.ts";
import { BLOCK, type Program, roundUp } from "./program.ts";
import { offsetsOf, pack, wordsOf } from "./struct.ts";

/** The logarithm of a chance of 0, as far as the kernels' exponentials go. */
const NEVER = -100;

/** The levels that a stretch must follow: those with a block by its end, and a window by row `last`. */
function countLevels({ to, block }: Stretch, last: number): number {
  let levels = 1;
  while (block * 2 ** levels <= Math.min(to, last / MIN_BLOCKS)) levels++;
  return levels;
}

export function multiscaleProgram(job: MultiscaleJob): Program {
  const { train } = job.setting;
  const schedule = multiscaleSchedule(job);
  const { drawn } = schedule;
  const levels = Math.max(...drawn.map((stretch) => countLevels(stretch, drawn[drawn.length - 1].to)));
  const spread = job.tilt ?? 0;
  const tilt = job.tilt === undefined ? undefined : planMultiscaleTilt(schedule, train);
  const constants = {
    DRAWN_LEVELS: levels,
    TILTED: tilt !== undefined,
    PUSHED_LEVELS: tilt ? levels + 1 : 0,
    PUSH_SLOTS: tilt?.slots.length ?? 0,
  };
  const [rowLength, offsets] = [wordsOf(MultiscaleStep, constants), offsetsOf(MultiscaleStep, constants)];

  const [termWords, terms] = [wordsOf(WindowTerms, constants), offsetsOf(WindowTerms, constants)];
  const { factor, exponent } = likelihoodTerms({ spread });

  /** The window in one of the four places of a level. The short ones count as level −1. */
  function writeWindow(row: Float32Array, level: number, place: number, k: number, length: number): void {
    const factors = level < 0 ? offsets.short : offsets.factors + 4 * level;
    if (length <= k) row[factors + place] = 1 / windowWeight(length, train + k, train);
    if (!tilt) return;
    const { height = 0, chance = 0 } = tilt.find(k, length) ?? {};
    const at = offsets.terms + (level + 1) * termWords + place;
    row[at + terms.gains] = Math.LOG2E * exponent * height ** 2;
    row[at + terms.logChances] = Math.max(Math.log2(factor * chance), NEVER);
  }

  function writeStep(row: Float32Array, { from, block }: Stretch, k: number): void {
    row[offsets.spread] = Math.sqrt(block);
    row[offsets.share] = block / (train + k);
    row[offsets.doubles] = Number(from > 0 && k === from + block);
    row[offsets.end] = k;
    // The fourth place of the short windows stays empty, and adds nothing to the likelihood.
    row[offsets.terms + terms.logChances + 3] = NEVER;
    for (let length = 1; length < MIN_BLOCKS && block === 1; length++)
      writeWindow(row, -1, length - 1, k, length);
    for (let level = 0, size = block; level < levels && k % size === 0; level++, size *= 2) {
      for (let blocks = MIN_BLOCKS; blocks <= MAX_BLOCKS; blocks++)
        writeWindow(row, level, blocks - MIN_BLOCKS, k, blocks * size);
      row[offsets.ending]++;
    }
  }

  // The steps that fill up the last generator call stay zeros, and do nothing.
  function rows(firstStep: number, steps: number): Float32Array {
    const table = new Float32Array(steps * rowLength);
    let start = -firstStep;
    for (const stretch of drawn) {
      const { from, to, block } = stretch;
      const end = start + (to - from) / block;
      for (let step = Math.max(start, 0); step < Math.min(end, steps); step++)
        writeStep(table.subarray(step * rowLength), stretch, from + (step - start + 1) * block);
      start = end;
    }
    return table;
  }

  const steps = roundUp(countBlocks(schedule), BLOCK);
  const pushes = tilt?.slots.map((window) => [
    window.end - window.length,
    window.end,
    ...pushPerRow(window, train).map((push) => spread * push),
  ]);
  const parameters = {
    trainingSpread: Math.sqrt(train),
    pushes,
    scores: tabulate(omittedPeak(schedule, train)),
  };
  return {
    constants,
    parameters: Float32Array.from(pack(MultiscaleParameters, constants, parameters)),
    stateWords: wordsOf(MultiscalePath, constants),
    stages: [{ entry: "multiscale", steps, rows, rowLength, loopsPerStep: 1, cost: 3 }],
    designs: 1,
    firstCount: 0,
    bins: multiscaleBins(job),
  };
}
