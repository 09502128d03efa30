import { MAX_BLOCKS, MIN_BLOCKS, windowWeight } from "../../model/multiscale.ts";
import { tabulate } from "../../random/knots.ts";
import type { MultiscaleJob } from "../jobs/job.ts";
import { MULTISCALE_BINS } from "../jobs/layout.ts";
import { countBlocks, multiscaleSchedule, type Stretch } from "../jobs/multiscale-schedule.ts";
import { omittedPeak } from "../jobs/omitted-windows.ts";
import { MultiscaleParameters, MultiscalePath, MultiscaleStep } from "./layouts/multiscale.ts";
import { BLOCK, type Program, roundUp, withKeptRows } from "./program.ts";
import { offsetsOf, pack, wordsOf } from "./struct.ts";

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
  const constants = { DRAWN_LEVELS: levels };
  const [rowLength, offsets] = [wordsOf(MultiscaleStep, constants), offsetsOf(MultiscaleStep, constants)];

  function writeStep(row: Float32Array, { from, block }: Stretch, k: number): void {
    const factor = (length: number): number => (length <= k ? 1 / windowWeight(length, train + k, train) : 0);
    row[offsets.spread] = Math.sqrt(block);
    row[offsets.share] = block / (train + k);
    row[offsets.doubles] = Number(from > 0 && k === from + block);
    if (block === 1) row.set([1, 2, 3].map(factor), offsets.short);
    let at = offsets.factors;
    for (let size = block; row[offsets.ending] < levels && k % size === 0; size *= 2) {
      for (let blocks = MIN_BLOCKS; blocks <= MAX_BLOCKS; blocks++) row[at++] = factor(blocks * size);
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
  const parameters = { trainingSpread: Math.sqrt(train), scores: tabulate(omittedPeak(schedule, train)) };
  return {
    constants,
    parameters: Float32Array.from(pack(MultiscaleParameters, constants, parameters)),
    stateWords: wordsOf(MultiscalePath, constants),
    stages: [withKeptRows({ entry: "multiscale", steps, rows, rowLength, loopsPerStep: 1, cost: 3 })],
    designs: 1,
    firstCount: 0,
    bins: MULTISCALE_BINS,
  };
}
