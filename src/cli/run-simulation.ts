import { InputError, messageOf } from "../base/errors.ts";
import { difference } from "../engine/runs/combine.ts";
import { checkMachine } from "../engine/runs/options.ts";
import {
  pathsDone,
  type Run,
  type Shard,
  shardPaths,
  summariseRun,
  type UserTask,
  WHOLE,
} from "../engine/runs/run.ts";
import { type RunOptions, simulate } from "../engine/runs/simulate.ts";
import type { Checkpoint } from "../node/checkpoint.ts";
import { nodePlatform } from "../node/platform.ts";
import { withFlags } from "../report/flags.ts";
import type { Report } from "../report/table.ts";
import { describeRun, grouped, runFields } from "../report/wording.ts";
import { checkPlotPath, checkPlottable, type Outcome, outcomeReader, writePlot } from "./outcome.ts";
import { Interrupted, withProgress } from "./progress.ts";
import type { SimulatingCommand, SimulatingFlags } from "./simulating-command.ts";
import { EXIT, fail, print, warn } from "./terminal.ts";

const MAX_SHARDS = 1e7;

export async function runSimulation({ plan }: SimulatingCommand, flags: SimulatingFlags): Promise<void> {
  const { plot, checkpoint: path, format } = flags;
  const shard = parseShard(flags);
  checkMachine(flags, nodePlatform.threads);
  if (plot !== undefined) checkPlotPath(plot, path === undefined ? [] : [path]);
  const sibling =
    flags.sameAs === undefined
      ? undefined
      : (await import("../node/checkpoint.ts")).readRunFile(flags.sameAs);
  const checkpoint =
    path === undefined
      ? undefined
      : await (await import("../node/checkpoint.ts")).Checkpoint.open(path, { onNotice: warn });

  const outcome = await withProgress(async (controls) => {
    const options = { ...flags, ...controls };
    const run = { ...(await plan(options, (sibling ?? checkpoint?.stored)?.run.task)), shard };
    const field = sibling && difference(sibling.run.task, run.task);
    if (field)
      throw new InputError(`--same-as ${sibling.name} holds another job, which differs in "${field}"`);
    if (shard.count > run.paths)
      throw new InputError(`--shard ${flags.shard} has more parts than the ${run.paths} paths`);
    if (plot !== undefined) checkPlottable(run.task);
    if (checkpoint) return simulateWithCheckpoint(checkpoint, run, options);
    return simulate(nodePlatform, run, await outcomeReader(run.task, flags.long), options);
  }).finally(() => checkpoint?.close());
  print(outcome.report, format);
  await writePlot(plot, outcome);
}

function parseShard({ shard, checkpoint, precision, plot }: SimulatingFlags): Shard {
  if (shard === undefined) return WHOLE;
  const parts = /^(\d+)\/(\d+)$/.exec(shard);
  if (!parts) throw new InputError(`--shard must look like 3/8, not "${shard}"`);
  const [index, count] = [Number(parts[1]), Number(parts[2])];
  if (count < 1 || count > MAX_SHARDS) {
    throw new InputError(`the number of parts in --shard must be from 1 to ${MAX_SHARDS}, not ${count}`);
  }
  if (index < 1 || index > count) {
    throw new InputError(`the part in --shard must be at least 1 and at most ${count}, not ${index}`);
  }
  if (checkpoint === undefined) throw new InputError("--shard needs --checkpoint, the file for its counts");
  if (precision !== undefined)
    throw new InputError("--precision needs all the counts, so it contradicts --shard");
  if (plot !== undefined)
    throw new InputError("--plot needs all the counts; give it to merge, not to a --shard");
  return { index, count };
}

async function simulateWithCheckpoint(
  checkpoint: Checkpoint,
  wanted: Run<UserTask>,
  options: RunOptions & { long?: boolean },
): Promise<Outcome> {
  const { path } = checkpoint;
  const run = checkpoint.begin(wanted, options.precision !== undefined);
  const standing = (): string => `${grouped(pathsDone(run))} of ${grouped(shardPaths(run))} paths`;
  if (pathsDone(run) > 0) options.onNotice?.(`resuming ${path} at ${standing()}`);

  const resultOf =
    run.shard.count === 1
      ? await outcomeReader(run.task, options.long)
      : (): Outcome => ({ cells: [], report: shardReport(run, path) });
  const onChange = (): void => checkpoint.saveIfDue(run);
  const outcome = await simulate(nodePlatform, run, resultOf, { ...options, onChange }).catch((error) => {
    checkpoint.save(run);
    if (!(error instanceof Interrupted)) throw error;
    throw new Interrupted(`interrupted at ${standing()}; the same command resumes from ${path}`);
  });
  try {
    checkpoint.save(run);
  } catch (error) {
    // A whole run still has its result to show; a shard has nothing but its file.
    if (run.shard.count > 1) throw error;
    fail(withFlags(messageOf(error)), EXIT.failed);
  }
  return outcome;
}

/** A shard prints no cells, lest they be taken for the result. */
function shardReport(run: Run, file: string): Report {
  const { shard } = run;
  const summary = summariseRun(run);
  return {
    json: { run: summary, shard, file },
    records: [{ shard: shard.index, shards: shard.count, file, ...runFields(summary) }],
    tables: [],
    notes: [`Shard ${shard.index}/${shard.count} is complete in ${file}.`, describeRun(summary)],
  };
}
