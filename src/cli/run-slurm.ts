import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../base/errors.ts";
import { namedShards, resumed, spans } from "../engine/runs/combine.ts";
import { isComplete, type Run, type UserTask } from "../engine/runs/run.ts";
import { readRunFile, writeRunFile } from "../node/checkpoint.ts";
import { reasonOf, writeAtomically } from "../node/files.ts";
import { cancel, queued, submit } from "../node/slurm-client.ts";
import { arrayScript, commandLine, mergeScript, type ScriptPlan, shardName } from "../slurm/scripts.ts";
import { checkPlotPath } from "./outcome.ts";
import type { SimulatingCommand } from "./simulating.ts";
import { type SlurmFlags, slurmRequest } from "./slurm-request.ts";
import { warn } from "./terminal.ts";

const POLL_MILLISECONDS = { first: 500, most: 30_000 };
const MAX_FAILED_POLLS = 5;

export async function runSlurm(
  commands: SimulatingCommand[],
  words: string[],
  flags: SlurmFlags,
): Promise<void> {
  const { plan, run, plot } = await slurmRequest(commands, words, flags);
  const scripts = { "array.sh": arrayScript(plan), "merge.sh": mergeScript(plan) };
  const inFolder = (name: string): string => join(plan.folder, name);
  try {
    mkdirSync(inFolder("logs"), { recursive: true });
  } catch (error) {
    throw new InputError(`--dir: cannot make ${plan.folder}: ${reasonOf(error)}`);
  }
  if (plot !== undefined) checkPlotPath(plot, []);

  // Jobs are found again by a name made from the folder. The queue is read before the files, so
  // that a task which ends in between is not taken for lost.
  const name = `page-cusum-${createHash("sha256").update(realpathSync(plan.folder)).digest("hex").slice(0, 10)}`;
  const isNew = !existsSync(inFolder(shardName(1))) && !existsSync(inFolder("array.sh"));
  const earlier = isNew || flags.dryRun ? [] : queued(name);
  const active = earlier.filter(({ task }) => !Number.isNaN(task));
  const wanted = unfinishedShards(plan, run).filter((index) => !active.some(({ task }) => task === index));
  for (const [file, text] of Object.entries(scripts)) writeAtomically(inFolder(file), text);

  const sbatch = (script: string, log: string, ...options: string[]): string[] => [
    "--parsable",
    `--job-name=${name}`,
    `--output=${join(plan.folder.replaceAll("%", "%%"), "logs", log)}`,
    ...options,
    ...(flags.sbatch ?? []),
    inFolder(script),
  ];
  const arrayArguments = sbatch("array.sh", "shard-%a.log", `--array=${spans(wanted).join(",")}`);
  const mergeArguments = (after: string[]): string[] =>
    sbatch(
      "merge.sh",
      "merge.log",
      ...(after.length > 0 ? [`--dependency=afterok:${after.join(":")}`, "--kill-on-invalid-dep=yes"] : []),
    );

  if (flags.dryRun) {
    const calls = wanted.length > 0 ? [arrayArguments, mergeArguments(["ARRAY_JOB"])] : [mergeArguments([])];
    process.stdout.write(calls.map((call) => `${commandLine(["sbatch", ...call])}\n`).join(""));
    return;
  }

  // Empty run files claim the folder for this job, and spare a study's tasks simulating its thresholds.
  for (const index of run.task.command === "study" ? wanted : [1]) {
    const path = inFolder(shardName(index));
    if (!existsSync(path)) writeRunFile(path, { ...run, shard: { index, count: plan.shards } });
  }
  cancel(earlier.filter(({ task }) => Number.isNaN(task)).map(({ job }) => job));
  rmSync(inFolder(plan.resultName), { force: true });
  const array = wanted.length > 0 ? [submit(arrayArguments)] : [];
  // By task, since an earlier array as a whole may have failed already.
  const merge = submit(mergeArguments([...array, ...active.map(({ job, task }) => `${job}_${task}`)]));
  const submitted = wanted.length > 0 ? `${namedShards(wanted)} as job ${array[0]}` : "no shard";
  warn(
    `submitted ${submitted}, and the merge as job ${merge}; the result goes to ${inFolder(plan.resultName)}`,
  );
  if (flags.wait) await awaitResult(name, plan, run);
}

/** Also refuses a folder that holds another job's files. */
function unfinishedShards({ folder, shards: count }: ScriptPlan, run: Run<UserTask>): number[] {
  return Array.from({ length: count }, (_, index) => index + 1).filter((index) => {
    const path = join(folder, shardName(index));
    if (!existsSync(path)) return true;
    const stored = readRunFile(path);
    // A file made for another total must be written again, even if this shard gains no path.
    return (
      !isComplete(resumed(stored, { ...run, shard: { index, count } })) || stored.run.paths !== run.paths
    );
  });
}

async function awaitResult(name: string, plan: ScriptPlan, run: Run<UserTask>): Promise<void> {
  async function waitWhile(busy: () => boolean): Promise<void> {
    let failures = 0;
    for (let pause = POLL_MILLISECONDS.first; ; pause = Math.min(1.1 * pause, POLL_MILLISECONDS.most)) {
      try {
        if (!busy()) return;
        failures = 0;
      } catch (error) {
        // A busy controller drops a query now and then.
        if (++failures === MAX_FAILED_POLLS) throw error;
      }
      await sleep(pause);
    }
  }
  const logs = join(plan.folder, "logs");

  await waitWhile(() => queued(name).some(({ task }) => !Number.isNaN(task)));
  const unfinished = unfinishedShards(plan, run);
  if (unfinished.length > 0) {
    throw new Error(`${namedShards(unfinished)} did not finish; see ${logs}, then run this command again`);
  }
  await waitWhile(() => queued(name).length > 0);
  const result = join(plan.folder, plan.resultName);
  if (!existsSync(result))
    throw new Error(`the merge did not finish; see ${logs}, then run this command again`);
  process.stdout.write(readFileSync(result));
}
