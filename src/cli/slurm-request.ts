import { createHash } from "node:crypto";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { checkCount } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { HARDWARE } from "../engine/backends/backend.ts";
import { whyNoGpu } from "../engine/jobs/study.ts";
import { checkMachine, MAX_THREADS } from "../engine/runs/options.ts";
import type { Run, UserTask } from "../engine/runs/run.ts";
import { readRunFileIfAny } from "../node/checkpoint.ts";
import { packagePath } from "../node/package-files.ts";
import type { Format } from "../report/report.ts";
import { readUserOptions } from "../slurm/options.ts";
import { type ScriptPlan, shardName } from "../slurm/scripts.ts";
import { checkPlottable } from "./outcome.ts";
import { withProgress } from "./progress.ts";
import { defineSimulating } from "./simulating.ts";
import type { SimulatingCommand, SimulatingFlags } from "./simulating-command.ts";

export interface SlurmFlags {
  shards: number;
  dir: string;
  wait?: boolean;
  dryRun?: boolean;
  partition?: string;
  mergePartition?: string;
  account?: string;
  time?: string;
  gpus?: string;
  gres?: string;
  cpus?: number;
  sbatch?: string[];
}

const MAX_TASKS = 10_000;
const EXTENSIONS: Record<Format, string> = {
  text: "txt",
  json: "json",
  csv: "csv",
  markdown: "md",
  latex: "tex",
};

/** Checks the inner command as it would check itself, so that a mistake shows here and not in a queue. */
export async function slurmRequest(
  commands: SimulatingCommand[],
  given: string[],
  flags: SlurmFlags,
): Promise<{ plan: ScriptPlan; run: Run<UserTask>; plot: string | undefined }> {
  const shards = checkCount("shards", flags.shards, 1, MAX_TASKS);
  if (flags.wait && flags.dryRun) throw new InputError("--dry-run submits nothing, so it contradicts --wait");
  const folder = resolve(flags.dir);
  if (/[\\\n]/.test(folder))
    throw new InputError("--dir cannot hold a backslash or a line break: Slurm misreads them");

  const user = readUserOptions(flags, process.env);

  const words = given[0] === "page-cusum" ? given.slice(1) : given;
  const definition = commands.find(({ name }) => name === words[0]);
  if (!definition) {
    throw new InputError(
      `slurm runs ${commands.map(({ name }) => name).join(", ")}, not "${words[0] ?? ""}"`,
    );
  }
  const inner = parseFlags(definition, words.slice(1));
  const reserved = (["shard", "checkpoint", "precision", "sameAs"] as const).find(
    (name) => inner[name] !== undefined,
  );
  if (reserved) throw new InputError(`'${reserved}' cannot go in a command that slurm splits into shards`);
  const { threads } = checkMachine(inner, 1);
  const earlier = readRunFileIfAny(join(folder, shardName(1)))?.run.task;
  const run = await withProgress((controls) => definition.plan({ ...inner, ...controls }, earlier));
  if (inner.plot !== undefined) checkPlottable(run.task);
  if (shards > run.paths) throw new InputError(`--shards ${shards} is more than the ${run.paths} paths`);

  const { partition, account, time, gpus, gres, cpus = threads } = flags;
  // On `auto`, a task whose GPU does not work would spend its hours on the CPU, and only its log would say so.
  const insists = user.booksGpu && inner.backend === undefined && inner.adapter === undefined;
  const obstacle = run.task.job.kind === "study" ? whyNoGpu(run.task.job) : null;
  if ((insists || inner.adapter !== undefined) && obstacle) {
    throw new InputError(`this study runs on the CPU, so book cores with --cpus, and no GPU: ${obstacle}`);
  }
  const plot = inner.plot === undefined ? undefined : resolve(inner.plot);
  const plan = {
    launcher: [process.execPath, packagePath("dist", "cli.js")],
    folder,
    name: `page-cusum-${createHash("sha256").update(folder).digest("hex").slice(0, 10)}`,
    shards,
    command: [
      ...words.filter((word, index) => !/^--plot(=|$)/.test(word) && words[index - 1] !== "--plot"),
      ...(await flagsOfEarlierRules(definition, inner, run)),
      ...(insists ? ["--backend", "gpu", "--adapter", HARDWARE] : []),
    ],
    mergeFlags: [
      "--format",
      inner.format,
      ...(inner.long ? ["--long"] : []),
      ...(plot === undefined ? [] : ["--plot", plot]),
    ],
    hasThreads: inner.threads !== undefined,
    resultName: `result.${EXTENSIONS[inner.format]}`,
    merge: { partition: flags.mergePartition ?? partition, account, time },
    tasks: {
      partition,
      account,
      time,
      gpus,
      gres,
      "cpus-per-task": user.booksCoresByGpu ? undefined : checkCount("cpus", cpus, 1, MAX_THREADS),
    },
    mergePartition: flags.mergePartition,
    user,
  };
  return { plan, run, plot };
}

/** A shard that has no file yet must draw its paths as the first one did, even if an earlier release began that. */
async function flagsOfEarlierRules(
  definition: SimulatingCommand,
  flags: SimulatingFlags,
  { task: { job } }: Run<UserTask>,
): Promise<string[]> {
  if (job.kind !== "functionals") return [];
  const fresh = (await definition.plan(flags)).task.job;
  if (job.drawsSigma && !("drawsSigma" in fresh)) return ["--draw-sigma"];
  return job.tilt === undefined && "tilt" in fresh ? ["--sampling", "plain"] : [];
}

function parseFlags(definition: SimulatingCommand, words: string[]): SimulatingFlags {
  const parent = new Command().exitOverride().configureOutput({
    outputError(text) {
      throw new InputError(text.replace(/^error: /, "").trim());
    },
  });
  return defineSimulating(parent, definition).parse(words, { from: "user" }).opts();
}
