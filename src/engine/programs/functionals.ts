import type { Functional } from "../../model/functionals.ts";
import { degreesOfFreedomOf } from "../../model/setting.ts";
import type { FunctionalJob } from "../jobs/job.ts";
import { functionalBins } from "../jobs/layout.ts";
import { buildSchedule } from "../jobs/schedule.ts";
import { bridgeStage } from "./bridge.ts";
import { BLOCK, inRuns, type Program, plainStage } from "./program.ts";
import { handover, scanStage } from "./scan.ts";

export async function functionalPrograms(job: FunctionalJob, mostRecords: number): Promise<Program[]> {
  const wants = (functional: Functional): boolean => job.functionals.includes(functional);
  // A family follows rises alone, or rises and falls; see `shaders/records.wgsl`.
  const families = {
    PAGE_SIDES: wants("page") ? 2 : Number(wants("page-one-sided")),
    CUSUM_SIDES: wants("cusum") ? 2 : Number(wants("cusum-one-sided")),
    RANGE_SIDES: wants("range") ? 2 : 0,
  };
  const sides = families.PAGE_SIDES + families.CUSUM_SIDES + families.RANGE_SIDES;
  const schedule = buildSchedule(job);
  const bins = functionalBins(job);
  const degreesOfFreedom = degreesOfFreedomOf(job.setting);
  const parameters = Float32Array.from([handover(schedule), ...(await sigmaRatios(degreesOfFreedom))]);

  return inRuns(job.gammas, Math.floor(mostRecords / sides)).map(({ first, items: gammas }) => {
    const drawing = [
      ...(schedule.points > 0 ? [scanStage(schedule, gammas, sides)] : []),
      ...(schedule.knots.length > 0 ? [bridgeStage(schedule, gammas, sides)] : []),
    ];
    return {
      constants: {
        ...families,
        PAGE_ONE_SIDED: wants("page-one-sided"),
        CUSUM_ONE_SIDED: wants("cusum-one-sided"),
        GAMMAS: gammas.length,
        ESTIMATED_SIGMA: degreesOfFreedom !== null,
        // Steps that only fill up the last block have a spread of 0.
        EVEN_STEPS: job.setting.kind === "grid" && schedule.points % BLOCK === 0,
      },
      parameters,
      stateWords: 2 + sides * (2 + gammas.length),
      stages: [...drawing, plainStage("finish", 1, sides * gammas.length)],
      firstCount: first * job.functionals.length * bins,
      bins,
    };
  });
}

async function sigmaRatios(degreesOfFreedom: number | null): Promise<number[]> {
  if (degreesOfFreedom === null) return [1];
  const { sigmaRatio, tabulate } = await import("../../random/scores.ts");
  return tabulate(sigmaRatio(degreesOfFreedom));
}
