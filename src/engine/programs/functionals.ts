import { tabulate } from "../../random/knots.ts";
import { sigmaRatio } from "../../random/sigma-ratio.ts";
import type { FunctionalJob } from "../jobs/job.ts";
import { countedFunctionals, drawnDegrees, functionalBins } from "../jobs/layout.ts";
import { buildSchedule } from "../jobs/schedule.ts";
import { bridgeStage } from "./bridge.ts";
import { PathParameters, PathState } from "./layouts/paths.ts";
import { BLOCK, inRuns, type Program } from "./program.ts";
import { handover, scanStage } from "./scan.ts";
import { findSideFloors, listSides, sideConstants } from "./sides.ts";
import { pack, wordsOf } from "./struct.ts";
import { tiltTables } from "./tilt.ts";

/** A side's running minimum and limit, which take registers as its records do. */
const BESIDE_RECORDS = 2;

export function functionalPrograms(job: FunctionalJob, maxRecords: number): Program[] {
  const counted = countedFunctionals(job);
  const sides = listSides(counted);
  const schedule = buildSchedule(job);
  const bins = functionalBins(job);
  const degreesOfFreedom = drawnDegrees(job);
  // An unread table must still fill the struct up to its alignment.
  const scores = degreesOfFreedom === null ? [1, 1, 1, 1] : tabulate(sigmaRatio(degreesOfFreedom));
  const tilt = tiltTables(schedule, job.tilt);
  const gammasInPass = Math.max(Math.floor(maxRecords / sides.length) - BESIDE_RECORDS, 1);

  return inRuns(schedule.shapes, gammasInPass).map(({ first, items: shapes }) => {
    const floorBins = shapes.map((_, gamma) =>
      counted.map((_, functional) => job.floors?.[(first + gamma) * counted.length + functional] ?? 0),
    );
    const floors = findSideFloors(sides, counted, floorBins);
    // A record is never negative, so it starts at 0 where there is no floor.
    const firstRecords = floors.map((side) => side.map((floor) => Math.max(floor, 0)));
    const stages = [
      ...(schedule.points > 0 ? [scanStage(schedule, shapes, sides.length)] : []),
      ...(schedule.knots.length > 0 ? [bridgeStage(schedule, shapes, floors)] : []),
    ];
    const constants = {
      ...sideConstants(sides),
      ...tilt.constants,
      SIDES: sides.length,
      PAGE_ONE_SIDED: counted.includes("page-one-sided"),
      CUSUM_ONE_SIDED: counted.includes("cusum-one-sided"),
      GAMMAS: shapes.length,
      HISTOGRAMS: shapes.length * counted.length,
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
      ...tilt.parameters,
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
