import type { Extras } from "./options.ts";
import { commandLine, requestWords, SCRIPTS, type ScriptPlan } from "./scripts.ts";

/** The arguments of sbatch, and the variables that must not reach it. */
export type Call = Extras;

/** `indices` are those of the shards to run, in Slurm's notation. */
export function arrayCall(plan: ScriptPlan, indices: string[]): Call {
  return call(plan, "tasks", "shard-%a.log", [`--array=${indices.join(",")}${plan.user.throttle}`]);
}

export function mergeCall(plan: ScriptPlan, after: string[]): Call {
  return call(plan, "merge", "merge.log", [
    ...(after.length > 0 ? [`--dependency=afterok:${after.join(":")}`, "--kill-on-invalid-dep=yes"] : []),
    ...(plan.mergePartition === undefined ? [] : [`--partition=${plan.mergePartition}`]),
  ]);
}

/** Of two options the later wins, so the user's can override the first ones here, but not `fixed`. */
function call(plan: ScriptPlan, job: keyof typeof SCRIPTS, log: string, fixed: string[]): Call {
  const { words, unset } = plan.user[job];
  return {
    words: [
      "--parsable",
      `--job-name=${plan.name}`,
      `--output=${plan.folder.replaceAll("%", "%%")}/logs/${log}`,
      // The script has these too, but there any SBATCH_* variable would override them.
      ...requestWords(plan[job]),
      ...words,
      ...fixed,
      `${plan.folder}/${SCRIPTS[job]}`,
    ],
    unset,
  };
}

/** The call as it would be typed. */
export function describeCall({ words, unset }: Call): string {
  const prefix = unset.length > 0 ? ["env", ...unset.flatMap((name) => ["-u", name])] : [];
  return commandLine([...prefix, "sbatch", ...words]);
}
