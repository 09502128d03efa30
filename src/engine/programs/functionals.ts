import { degreesOfFreedomOf } from "../../model/setting.ts";
import { tabulate } from "../../random/knots.ts";
import { sigmaRatio } from "../../random/sigma-ratio.ts";
import type { FunctionalJob } from "../jobs/job.ts";
import { countedFunctionals, functionalBins } from "../jobs/layout.ts";
import { buildSchedule } from "../jobs/schedule.ts";
import { bridgeStage } from "./bridge.ts";
import { BLOCK, inRuns, type Program } from "./program.ts";
import { handover, scanStage } from "./scan.ts";
import { findSideFloors, listSides, sideConstants } from "./sides.ts";

/** The steps taken, W and σ/σ̂; then on each side the running minimum and the limit, before the records. */
const STATE_WORDS = { path: 3, side: 2 };

export function functionalPrograms(job: FunctionalJob, maxRecords: number): Program[] {
  const counted = countedFunctionals(job);
  const sides = listSides(counted);
  const schedule = buildSchedule(job);
  const bins = functionalBins(job);
  const degreesOfFreedom = degreesOfFreedomOf(job.setting);
  const scores = degreesOfFreedom === null ? [1] : tabulate(sigmaRatio(degreesOfFreedom));
  const gammasInPass = Math.max(Math.floor(maxRecords / sides.length) - STATE_WORDS.side, 1);

  return inRuns(job.gammas, gammasInPass).map(({ first, items: gammas }) => {
    const floorBins = gammas.map((_, gamma) =>
      counted.map((_, functional) => job.floors?.[(first + gamma) * counted.length + functional] ?? 0),
    );
    const floors = findSideFloors(sides, counted, floorBins);
    // A record is never negative, so it starts at 0 where there is no floor.
    const firstRecords = floors.flat().map((floor) => Math.max(floor, 0));
    const stages = [
      ...(schedule.points > 0 ? [scanStage(schedule, gammas, sides.length)] : []),
      ...(schedule.knots.length > 0 ? [bridgeStage(schedule, gammas, floors)] : []),
    ];
    return {
      constants: {
        ...sideConstants(sides),
        PAGE_ONE_SIDED: counted.includes("page-one-sided"),
        CUSUM_ONE_SIDED: counted.includes("cusum-one-sided"),
        GAMMAS: gammas.length,
        HISTOGRAMS: gammas.length * counted.length,
        // Whether the scan starts the path, and so has a state to hand to the bridge.
        SCANNED: schedule.points > 0,
        ESTIMATED_SIGMA: degreesOfFreedom !== null,
        // Steps that only fill up the last block have a spread of 0.
        EVEN_STEPS: job.setting.kind === "grid" && schedule.points % BLOCK === 0,
      },
      // The fields of `Parameters` in `shaders/records.wgsl`.
      parameters: Float32Array.from([handover(schedule), ...floorBins.flat(), ...firstRecords, ...scores]),
      stateWords: STATE_WORDS.path + sides.length * (STATE_WORDS.side + gammas.length),
      stages,
      designs: 1,
      firstCount: first * counted.length * bins,
      bins,
    };
  });
}
