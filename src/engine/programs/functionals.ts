import { degreesOfFreedomOf } from "../../model/setting.ts";
import { tabulate } from "../../random/knots.ts";
import { sigmaRatio } from "../../random/sigma-ratio.ts";
import type { FunctionalJob } from "../jobs/job.ts";
import { countedFunctionals, functionalBins } from "../jobs/layout.ts";
import { buildSchedule } from "../jobs/schedule.ts";
import { bridgeStage } from "./bridge.ts";
import { PathParameters, PathState } from "./layouts/paths.ts";
import { BLOCK, inRuns, type Program } from "./program.ts";
import { handover, scanStage } from "./scan.ts";
import { findSideFloors, listSides, sideConstants } from "./sides.ts";
import { pack, wordsOf } from "./struct.ts";

/** A side's running minimum and limit, which take registers as its records do. */
const BESIDE_RECORDS = 2;

export function functionalPrograms(job: FunctionalJob, maxRecords: number): Program[] {
  const counted = countedFunctionals(job);
  const sides = listSides(counted);
  const schedule = buildSchedule(job);
  const bins = functionalBins(job);
  const degreesOfFreedom = degreesOfFreedomOf(job.setting);
  const scores = degreesOfFreedom === null ? [1] : tabulate(sigmaRatio(degreesOfFreedom));
  const gammasInPass = Math.max(Math.floor(maxRecords / sides.length) - BESIDE_RECORDS, 1);

  return inRuns(job.gammas, gammasInPass).map(({ first, items: gammas }) => {
    const floorBins = gammas.map((_, gamma) =>
      counted.map((_, functional) => job.floors?.[(first + gamma) * counted.length + functional] ?? 0),
    );
    const floors = findSideFloors(sides, counted, floorBins);
    // A record is never negative, so it starts at 0 where there is no floor.
    const firstRecords = floors.map((side) => side.map((floor) => Math.max(floor, 0)));
    const stages = [
      ...(schedule.points > 0 ? [scanStage(schedule, gammas, sides.length)] : []),
      ...(schedule.knots.length > 0 ? [bridgeStage(schedule, gammas, floors)] : []),
    ];
    const constants = {
      ...sideConstants(sides),
      SIDES: sides.length,
      PAGE_ONE_SIDED: counted.includes("page-one-sided"),
      CUSUM_ONE_SIDED: counted.includes("cusum-one-sided"),
      GAMMAS: gammas.length,
      HISTOGRAMS: gammas.length * counted.length,
      // Whether the scan starts the path, and so has a state to hand to the bridge.
      SCANNED: schedule.points > 0,
      ESTIMATED_SIGMA: degreesOfFreedom !== null,
      // Steps that only fill up the last block have a spread of 0.
      EVEN_STEPS: job.setting.kind === "grid" && schedule.points % BLOCK === 0,
    };
    const parameters = {
      handover: handover(schedule),
      floorBins: floorBins.flat(),
      floors: firstRecords,
      scores,
    };
    return {
      constants,
      parameters: Float32Array.from(pack(PathParameters, constants, parameters)),
      stateWords: wordsOf(PathState, constants),
      stages,
      designs: 1,
      firstCount: first * counted.length * bins,
      bins,
    };
  });
}
