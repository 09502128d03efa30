import type { Command } from "commander";
import type { NamedRun } from "../../engine/runs/combine.ts";
import { formatOption } from "../arguments.ts";
import { withProgress } from "../progress.ts";
import { plotOption } from "../simulating.ts";
import type { SimulatingFlags } from "../simulating-command.ts";
import { print } from "../terminal.ts";
import { longOption } from "./tables.ts";

export function addMergeCommand(program: Command): void {
  program
    .command("merge")
    .description("add up the run files of shards, and print what the unsharded command would")
    .argument("<file...>", "run files, in any order")
    .addOption(formatOption())
    .addOption(longOption())
    .addOption(plotOption("the command's figure"))
    .action(merge);
}

async function merge(
  files: string[],
  { format, plot, long }: Pick<SimulatingFlags, "format" | "plot" | "long">,
): Promise<void> {
  const { readRunFile } = await import("../../node/checkpoint.ts");
  const { nodePlatform } = await import("../../node/platform.ts");
  const { simulate } = await import("../../engine/runs/simulate.ts");
  const { merged } = await import("../../engine/runs/combine.ts");
  const { checkPlotPath, checkPlottable, outcomeReader, writePlot } = await import("../outcome.ts");

  function* oneAtATime(): Generator<NamedRun> {
    for (const file of files) yield readRunFile(file);
  }

  if (plot !== undefined) checkPlotPath(plot, files);
  const run = merged(oneAtATime());
  if (plot !== undefined) checkPlottable(run.task);
  const reader = await outcomeReader(run.task, long);
  // Nothing is left to simulate, unless a floor turns out to have been too high.
  const outcome = await withProgress((controls) => simulate(nodePlatform, run, reader, controls));
  print(outcome.report, format);
  await writePlot(plot, outcome);
}
