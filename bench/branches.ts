// How often a wave of GPU threads takes the scan's long branch. No software adapter can count that, so
// this follows `shaders/scan.wgsl` for Page's two sides, with the kernel's own coefficients and floors.
import type { FunctionalJob } from "../src/engine/jobs/job.ts";
import { countedFunctionals } from "../src/engine/jobs/layout.ts";
import { buildSchedule } from "../src/engine/jobs/schedule.ts";
import { BLOCK, inRuns } from "../src/engine/programs/program.ts";
import { scanStage } from "../src/engine/programs/scan.ts";
import { findSideFloors, listSides, type SideFloors } from "../src/engine/programs/sides.ts";
import { planFloors } from "../src/engine/runs/floors.ts";
import { nodePlatform } from "../src/node/platform.ts";
import type { Table } from "../src/report/table.ts";
import { tablesRun } from "../src/thresholds/requests.ts";
import { normals } from "./samples.ts";

const PATHS = 2048;
const WAVES = [1, 32, 64];

/** For each block and side, 1 if one path weighs its points there. */
function weighedBlocks(
  rows: Float32Array,
  blocks: number,
  floors: SideFloors,
  normal: () => number,
): Uint8Array {
  const gammas = floors[0].length;
  const sides = floors.map((records) => ({
    lowest: 0,
    limit: 0,
    records: records.map((floor) => Math.max(floor, 0)),
  }));
  const weighed = new Uint8Array(2 * blocks);
  const levels = new Float64Array(BLOCK);
  for (let block = 0, wiener = 0; block < blocks; block++) {
    const row = (block * rows.length) / blocks;
    let [low, high] = [Infinity, -Infinity];
    for (let point = 0; point < BLOCK; point++) {
      wiener += normal();
      levels[point] = wiener * rows[row + BLOCK + point];
      low = Math.min(low, levels[point]);
      high = Math.max(high, levels[point]);
    }
    for (let index = 0; index < 2; index++) {
      const side = sides[index];
      const lowest = Math.min(side.lowest, index === 0 ? low : -high);
      if (((index === 0 ? high : -low) - lowest) * rows[row + 2 * BLOCK] > side.limit) {
        weighed[2 * block + index] = 1;
        for (let point = 0; point < BLOCK; point++) {
          const level = index === 0 ? levels[point] : -levels[point];
          side.lowest = Math.min(side.lowest, level);
          const rise = (level - side.lowest) * rows[row + 2 * BLOCK + point];
          for (let gamma = 0; gamma < gammas; gamma++)
            side.records[gamma] = Math.max(
              side.records[gamma],
              rise * rows[row + (3 + gamma) * BLOCK + point],
            );
        }
        const factors = row + (3 + gammas) * BLOCK;
        side.limit = Math.min(
          ...side.records.map(
            (record, gamma) => Math.max(record, sides[0].records[gamma]) * rows[factors + gamma],
          ),
        );
      }
      side.lowest = lowest;
    }
  }
  return weighed;
}

function fractionInWaves(paths: Uint8Array[], size: number): number {
  let taken = 0;
  for (const { items } of inRuns(paths, size)) {
    for (let place = 0; place < paths[0].length; place++) if (items.some((path) => path[place])) taken++;
  }
  return taken / (paths[0].length * (paths.length / size));
}

export async function benchBranches(): Promise<Table[]> {
  const run = tablesRun({ method: "scan" });
  const job = run.task.job as FunctionalJob;
  const counted = countedFunctionals(job);
  const stage = scanStage(buildSchedule(job), buildSchedule(job).shapes, 2);
  const rows = stage.rows(0, stage.steps);
  const planned = (await planFloors(nodePlatform, run)) as number[];
  const cases = { "Records alone": planned.map(() => 0), "With floors": planned };
  return [
    {
      title: `Blocks of a side on which a wave takes the long branch, in Tables 1 and 2, from ${PATHS} paths`,
      columns: [
        { heading: "Paths in a wave", align: "left" },
        ...WAVES.map((size) => ({ heading: String(size) })),
      ],
      rows: Object.entries(cases).map(([name, bins]) => {
        const byGamma = inRuns(bins, counted.length).map(({ items }) => items);
        const floors = findSideFloors(listSides(counted), counted, byGamma);
        const normal = normals();
        const paths = Array.from({ length: PATHS }, () =>
          weighedBlocks(rows, stage.steps / BLOCK, floors, normal),
        );
        return [name, ...WAVES.map((size) => `${(100 * fractionInWaves(paths, size)).toFixed(1)} %`)];
      }),
    },
  ];
}
