import type { Job } from "../simulation/job.ts";
import { functionalPrograms } from "./functionals.ts";
import type { Program } from "./program.ts";

/** The passes that fill a job's counts. They all see the same paths. */
export function programsOf(job: Job): Promise<Program[]> {
  return functionalPrograms(job);
}
