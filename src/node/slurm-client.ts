import { execFileSync } from "node:child_process";

/** Runs a Slurm command. No shell is involved, so every argument stays text. */
function slurm(command: string, args: string[], isUnset: (variable: string) => boolean): string {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isUnset(name)));
  try {
    return execFileSync(command, args, { env, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 28 });
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT")
      throw new Error(`${command} was not found; run this on a Slurm login node, or use --dry-run`);
    throw new Error(`${command} failed: ${stderr?.trim() || message}`);
  }
}

/** A user's SQUEUE_* and SCANCEL_* variables are filters, which would hide jobs. */
function unfiltered(command: "squeue" | "scancel", args: string[], cluster: string | undefined): string {
  const where = cluster === undefined ? [] : [`--clusters=${cluster}`];
  return slurm(command, [...where, ...args], (name) => name.startsWith(`${command.toUpperCase()}_`));
}

/** Submits a job without the variables in `unset`, and gives its number. */
export function submit({ words, unset }: { words: string[]; unset: string[] }): string {
  const answer = slurm("sbatch", words, (name) => unset.includes(name));
  const job = /^(?:Submitted batch job )?(\d+)/m.exec(answer)?.[1];
  if (!job) throw new Error(`sbatch gave no job number: ${answer.trim()}`);
  return job;
}

export function cancel(ids: string[], cluster?: string): void {
  if (ids.length > 0) unfiltered("scancel", ids, cluster);
}

export interface QueueEntry {
  id: string;
  /** Its index in an array; null for a job that is no array. */
  index: number | null;
  script: string;
}

/** This user's waiting and running jobs, in hidden partitions too. */
export function readQueue(cluster?: string): QueueEntry[] {
  const text = unfiltered("squeue", ["--me", "--all", "--noheader", "--array", "--format=%F %K %o"], cluster);
  return [...text.matchAll(/^(\d+) (\S+) (.*)$/gm)].map(([, id, index, script]) => ({
    id,
    index: /^\d+$/.test(index) ? Number(index) : null,
    script,
  }));
}
