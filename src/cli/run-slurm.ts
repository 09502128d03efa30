import { existsSync, mkdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../base/errors.ts";
import { namedShards, resumed, spans } from "../engine/runs/combine.ts";
import { isComplete, type Run, type UserTask } from "../engine/runs/run.ts";
import { readRunFile, writeRunFile } from "../node/checkpoint.ts";
import { reasonOf, writeAtomically } from "../node/files.ts";
import { lockFile } from "../node/lock.ts";
import { cancel, type QueueEntry, readQueue, submit } from "../node/slurm-client.ts";
import { arrayCall, describeCall, mergeCall } from "../slurm/calls.ts";
import { arrayScript, mergeScript, SCRIPTS, type ScriptPlan, shardName } from "../slurm/scripts.ts";
import { checkPlotPath } from "./outcome.ts";
import type { SimulatingCommand } from "./simulating-command.ts";
import { type SlurmFlags, slurmRequest } from "./slurm-request.ts";
import { warn } from "./terminal.ts";

const POLL_MILLISECONDS = { first: 500, max: 30_000 };
const MAX_FAILED_POLLS = 5;

export async function runSlurm(
  commands: SimulatingCommand[],
  words: string[],
  flags: SlurmFlags,
): Promise<void> {
  const { plan, run, plot } = await slurmRequest(commands, words, flags);
  const scripts = { [SCRIPTS.tasks]: arrayScript(plan), [SCRIPTS.merge]: mergeScript(plan) };
  const inFolder = (name: string): string => join(plan.folder, name);
  try {
    mkdirSync(inFolder("logs"), { recursive: true });
  } catch (error) {
    throw new InputError(`--dir: cannot make ${plan.folder}: ${reasonOf(error)}`);
  }
  if (plot !== undefined) checkPlotPath(plot, []);

  // Two commands at once would each find the queue empty.
  const lock = await lockFile("--dir", inFolder(SCRIPTS.tasks), { onNotice: warn });
  try {
    // The queue is read before the files, so that a task which ends in between is not taken for lost.
    const isNew = !existsSync(inFolder(shardName(1))) && !existsSync(inFolder(SCRIPTS.tasks));
    const earlier = isNew || flags.dryRun ? { tasks: [], merges: [] } : queuedFor(plan);
    const active = new Set(earlier.tasks.map(({ index }) => index));
    const wanted = unfinishedShards(plan, run).filter((index) => !active.has(index));
    for (const [file, text] of Object.entries(scripts)) writeAtomically(inFolder(file), text);
    if (flags.dryRun) showCalls(plan, wanted);
    else submitJobs(plan, run, wanted, earlier);
  } finally {
    lock.release();
  }
  if (flags.wait) await awaitResult(plan, run);
}

function showCalls(plan: ScriptPlan, wanted: number[]): void {
  const calls =
    wanted.length > 0
      ? [arrayCall(plan, spans(wanted)), mergeCall(plan, ["ARRAY_JOB"])]
      : [mergeCall(plan, [])];
  process.stdout.write(calls.map((call) => `${describeCall(call)}\n`).join(""));
}

function submitJobs(plan: ScriptPlan, run: Run<UserTask>, wanted: number[], earlier: Queued): void {
  // Empty run files claim the folder for this job, and spare a study's tasks simulating its thresholds.
  for (const index of run.task.command === "study" ? wanted : [1]) {
    const path = join(plan.folder, shardName(index));
    if (!existsSync(path)) writeRunFile(path, { ...run, shard: { index, count: plan.shards } });
  }
  const result = join(plan.folder, plan.resultName);
  cancel(
    earlier.merges.map(({ id }) => id),
    plan.user.cluster,
  );
  rmSync(result, { force: true });
  const array = wanted.length > 0 ? [submit(arrayCall(plan, spans(wanted)))] : [];
  // By task, since an earlier array as a whole may have failed already.
  const merge = submit(
    mergeCall(plan, [...array, ...earlier.tasks.map(({ id, index }) => `${id}_${index}`)]),
  );
  const submitted = wanted.length > 0 ? `${namedShards(wanted)} as job ${array[0]}` : "no shard";
  warn(`submitted ${submitted}, and the merge as job ${merge}; the result goes to ${result}`);
}

type Queued = Record<"tasks" | "merges", QueueEntry[]>;

/** The folder's jobs. They are known by their scripts, since a user may give them any name. */
function queuedFor({ folder, user }: ScriptPlan): Queued {
  const [queue, home] = [readQueue(user.cluster), realpathSync(folder)];
  const ours = new Set(
    [...new Set(queue.map(({ script }) => script))].filter(
      (script) => existsSync(script) && realpathSync(dirname(script)) === home,
    ),
  );
  const running = (name: string): QueueEntry[] =>
    queue.filter(({ script }) => ours.has(script) && basename(script) === name);
  return { tasks: running(SCRIPTS.tasks), merges: running(SCRIPTS.merge) };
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

async function awaitResult(plan: ScriptPlan, run: Run<UserTask>): Promise<void> {
  const logs = join(plan.folder, "logs");
  function failure(what: string, log: string): Error {
    const lastLine =
      existsSync(join(logs, log)) && readFileSync(join(logs, log), "utf8").trim().split("\n").at(-1);
    const cause = lastLine ? ` (${log}: ${lastLine.replace(/^page-cusum: /, "")})` : "";
    return new Error(`${what} did not finish${cause}; see ${logs}, then run this command again`);
  }

  await waitWhile(() => queuedFor(plan).tasks.length > 0);
  const unfinished = unfinishedShards(plan, run);
  if (unfinished.length > 0) throw failure(namedShards(unfinished), `shard-${unfinished[0]}.log`);
  await waitWhile(() => queuedFor(plan).merges.length > 0);
  const result = join(plan.folder, plan.resultName);
  if (!existsSync(result)) throw failure("the merge", "merge.log");
  process.stdout.write(readFileSync(result));
}

async function waitWhile(busy: () => boolean): Promise<void> {
  let failures = 0;
  for (let pause = POLL_MILLISECONDS.first; ; pause = Math.min(1.1 * pause, POLL_MILLISECONDS.max)) {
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
