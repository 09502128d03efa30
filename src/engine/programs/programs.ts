import type { Job } from "../jobs/job.ts";
import { functionalPrograms } from "./functionals.ts";
import { keepRows, type PassLimits, type Program } from "./program.ts";

async function programsOf(job: Job, limits: PassLimits): Promise<Program[]> {
  switch (job.kind) {
    case "functionals":
      return functionalPrograms(job, limits.records);
    case "multiscale":
      return [(await import("./multiscale.ts")).multiscaleProgram(job)];
    case "study":
      return (await import("./study.ts")).studyPrograms(job, limits);
    case "calibration":
      return [(await import("./calibration.ts")).calibrationProgram(job)];
  }
}

/** The passes that fill a job's counts, all over the same paths. */
export async function compilePrograms(job: Job, limits: PassLimits): Promise<Program[]> {
  return keepRows(await programsOf(job, limits));
}
