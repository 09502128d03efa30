import type { Job } from "../jobs/job.ts";
import { functionalPrograms } from "./functionals.ts";
import type { Program } from "./program.ts";

/**
 * The passes that fill a job's counts, all over the same paths. One pass follows at most
 * `mostRecords` running maxima of a Wiener path; how they are split does not change the counts.
 */
export async function compilePrograms(job: Job, mostRecords: number): Promise<Program[]> {
  switch (job.kind) {
    case "functionals":
      return functionalPrograms(job, mostRecords);
    case "study":
      return (await import("./study.ts")).studyPrograms(job);
    case "calibration":
      return [(await import("./calibration.ts")).calibrationProgram(job)];
  }
}
