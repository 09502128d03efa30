#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError, messageOf } from "../base/errors.ts";
import { stopGpuProcesses } from "../node/gpu/running.ts";
import { packagePath } from "../node/package-files.ts";
import { addBenchmarkCommand } from "./commands/benchmark.ts";
import { critical } from "./commands/critical.ts";
import { addDevicesCommand } from "./commands/devices.ts";
import { addMergeCommand } from "./commands/merge.ts";
import { pvalue } from "./commands/pvalue.ts";
import { addServeCommand } from "./commands/serve.ts";
import { addSlurmCommand } from "./commands/slurm.ts";
import { study } from "./commands/study.ts";
import { tables } from "./commands/tables.ts";
import { addMonitorCommand } from "./monitor/command.ts";
import { Interrupted } from "./progress.ts";
import { addSimulatingCommand } from "./simulating.ts";
import { EXIT, guardOutput, warn, warnVerbatim } from "./terminal.ts";

const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));

const program = new Command("page-cusum")
  .description("Sequential change-point monitoring with Page's CUSUM")
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text) => warnVerbatim(text.replace(/^error: /, "").trim()) });

const simulating = [tables, critical, pvalue, study];
for (const command of simulating) addSimulatingCommand(program, command);
addMonitorCommand(program);
addMergeCommand(program);
addSlurmCommand(program, simulating);
addDevicesCommand(program);
addBenchmarkCommand(program);
addServeCommand(program);

guardOutput();

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
  } else {
    warn(messageOf(error));
    if (error instanceof Interrupted) process.exitCode = EXIT.interrupted;
    else process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.failed;
  }
}
await stopGpuProcesses();
