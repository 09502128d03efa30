import { execFileSync } from "node:child_process";

/** Runs a Slurm command. No shell is involved, so every argument stays text. */
function slurm(command: string, args: string[]): string {
  try {
    return execFileSync(command, args, { encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT")
      throw new Error(`${command} was not found; run this on a Slurm login node, or use --dry-run`);
    throw new Error(`${command} failed: ${stderr?.trim() || message}`);
  }
}

/** Submits a job, and gives its number. */
export function submit(args: string[]): string {
  const answer = slurm("sbatch", args);
  const job = /^(?:Submitted batch job )?(\d+)/m.exec(answer)?.[1];
  if (!job) throw new Error(`sbatch gave no job number: ${answer.trim()}`);
  return job;
}

export function cancel(jobs: string[]): void {
  if (jobs.length > 0) slurm("scancel", jobs);
}

export interface QueuedJob {
  job: string;
  /** Its index in an array; NaN for a job that is no array. */
  task: number;
}

/** This user's waiting and running jobs of one name. */
export function queued(name: string): QueuedJob[] {
  const lines = slurm("squeue", ["--me", "--noheader", "--array", `--name=${name}`, "--format=%F %K"]).split(
    "\n",
  );
  return lines.filter(Boolean).map((line) => {
    const [job, task] = line.trim().split(" ");
    return { job, task: Number(task) };
  });
}
