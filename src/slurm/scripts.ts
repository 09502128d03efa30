import { InputError } from "../base/errors.ts";
import type { UserOptions } from "./options.ts";

export const SCRIPTS = { tasks: "array.sh", merge: "merge.sh" } as const;

/** A word that the shell takes as it is, whatever it holds. */
export function quoted(word: string): string {
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function commandLine(words: string[]): string {
  return words.map(quoted).join(" ");
}

/** Slurm options and their values; an absent one is left to the cluster's default. */
export type Requests = Record<string, string | number | undefined>;

export interface ScriptPlan {
  /** How to start page-cusum. */
  launcher: string[];
  folder: string;
  /** Of both jobs, in the queue. */
  name: string;
  shards: number;
  /** The simulating command, and what `merge` takes of its flags. */
  command: string[];
  mergeFlags: string[];
  /** Whether the command sets its own thread count. */
  hasThreads: boolean;
  resultName: string;
  tasks: Requests;
  merge: Requests;
  mergePartition: string | undefined;
  user: UserOptions;
}

export function shardName(index: number | string): string {
  return `shard-${index}.json`;
}

export function requestWords(requests: Requests): string[] {
  const words = Object.entries(requests).flatMap(([name, value]) => {
    if (value === undefined) return [];
    // Slurm reads #SBATCH lines by its own rules, so nothing that would need quoting may go in.
    if (!/^[\w:.,+=/@-]+$/.test(String(value))) throw new InputError(`--${name} cannot be "${value}"`);
    return [`--${name}=${value}`];
  });
  return [...words, "--open-mode=append", "--requeue"];
}

function directives(requests: Requests): string {
  return requestWords(requests)
    .map((word) => `#SBATCH ${word}`)
    .join("\n");
}

export function arrayScript(plan: ScriptPlan): string {
  const cores = plan.user.booksCoresByGpu ? "SLURM_CPUS_ON_NODE" : "SLURM_CPUS_PER_TASK";
  const threads = plan.hasThreads ? "" : ` \\\n  --threads "\${${cores}:-1}"`;
  return `#!/bin/sh
# Each task simulates one shard. One that is requeued or submitted again resumes from its run file.
${directives({ ...plan.tasks, array: `1-${plan.shards}` })}

folder=${quoted(plan.folder)}

# With exec, Slurm's SIGTERM reaches page-cusum, which saves before it ends.
exec ${commandLine(plan.launcher)} \\
  ${commandLine(plan.command)} \\
  --shard "$SLURM_ARRAY_TASK_ID/${plan.shards}" \\
  --checkpoint "$folder/${shardName("$SLURM_ARRAY_TASK_ID")}"${threads}
`;
}

export function mergeScript(plan: ScriptPlan): string {
  return `#!/bin/sh
# Adds the shards up. The result appears whole or not at all.
${directives(plan.merge)}

set -e
cd ${quoted(plan.folder)}
${commandLine(plan.launcher)} \\
  merge $(seq -f '${shardName("%.0f")}' ${plan.shards}) ${commandLine(plan.mergeFlags)} >${plan.resultName}.partial
mv ${plan.resultName}.partial ${plan.resultName}
`;
}
