#!/usr/bin/env node
import { stopGpuProcesses } from "../node/gpu/running.ts";
import { addBenchmarkCommand } from "./commands/benchmark.ts";
import { addDevicesCommand } from "./commands/devices.ts";
import { addMergeCommand } from "./commands/merge.ts";
import { addServeCommand } from "./commands/serve.ts";
import { addSlurmCommand } from "./commands/slurm.ts";
import { createProgram, runProgram, SIMULATING } from "./program.ts";
import { addResidentCommand } from "./resident/command.ts";
import { guardOutput } from "./terminal.ts";

const program = createProgram();
addMergeCommand(program);
addSlurmCommand(program, SIMULATING);
addDevicesCommand(program);
addBenchmarkCommand(program);
addServeCommand(program);
addResidentCommand(program);

guardOutput();
await runProgram(program, process.argv.slice(2));
await stopGpuProcesses();
