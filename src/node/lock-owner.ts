import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";

/** The process behind a lock, in enough detail to tell whether it still runs. */
export interface Owner {
  pid: number;
  host: string;
  /** Where `pid` has its meaning: on Linux one boot's process namespace, since containers may have one name. */
  namespace: string;
  /** On Linux, when the process began, which tells it from a later one with the same number. */
  began?: string;
  slurm?: { job: string; restarts: number };
}

export function thisProcess(): Owner {
  const { pid, env } = process;
  const boot = attempt(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim());
  return {
    pid,
    host: hostname(),
    namespace: [hostname(), boot, attempt(() => readlinkSync("/proc/self/ns/pid"))].join(" "),
    began: linuxStatus(pid)?.began,
    slurm: env.SLURM_JOB_ID
      ? { job: env.SLURM_JOB_ID, restarts: Number(env.SLURM_RESTART_COUNT ?? 0) }
      : undefined,
  };
}

/** Whether `owner` still runs, as far as `self` can see. Undefined where only its heartbeat can tell. */
export function isRunning(owner: Owner, self: Owner): boolean | undefined {
  // Slurm starts a job again, on whichever node, only after it has ended the earlier try.
  if (self.slurm && owner.slurm?.job === self.slurm.job && owner.slurm.restarts < self.slurm.restarts) {
    return false;
  }
  if (owner.namespace !== self.namespace) return undefined;
  try {
    // Signal 0 sends nothing; it asks whether the process exists.
    process.kill(owner.pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return false;
  }
  const status = linuxStatus(owner.pid);
  // A killed process stays listed, in state Z, until its parent collects it.
  return status && status.state !== "Z" && status.began === owner.began;
}

/** Fields 3 and 22 of proc(5)'s `stat`. Field 2, the name in parentheses, may itself hold spaces. */
function linuxStatus(pid: number): { state: string; began: string } | undefined {
  const text = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = text?.slice(text.lastIndexOf(")") + 2).split(" ");
  return fields && { state: fields[0], began: fields[19] };
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
