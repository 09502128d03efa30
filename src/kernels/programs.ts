import type { Job } from "../simulation/job.ts";
import { functionalPrograms } from "./functionals.ts";
import type { Program } from "./program.ts";

/** The passes that fill a job's counts. They all see the same paths. */
export async function programsOf(job: Job): Promise<Program[]> {
  switch (job.kind) {
    case "functionals":
      return functionalPrograms(job);
    case "study":
      return (await import("./study.ts")).studyPrograms(job);
    case "calibration":
      return [(await import("./calibration.ts")).calibrationProgram(job)];
  }
}
