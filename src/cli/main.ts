import type { Worker } from "node:worker_threads";
import { stopGpuProcesses } from "../node/gpu/running.ts";
import { adoptWorkers } from "../node/platform.ts";
import { addBenchmarkCommand } from "./commands/benchmark.ts";
import { addDevicesCommand } from "./commands/devices.ts";
import { addMergeCommand } from "./commands/merge.ts";
import { addServeCommand } from "./commands/serve.ts";
import { addSlurmCommand } from "./commands/slurm.ts";
import { createProgram, runProgram, SIMULATING } from "./program.ts";
import { addResidentCommand } from "./resident/command.ts";
import { guardOutput } from "./terminal.ts";

/** `launcher.ts` calls this, with the threads that it has started. */
export async function main(words: string[], threads: Worker[] = []): Promise<void> {
  adoptWorkers(threads);
  const program = createProgram();
  addMergeCommand(program);
  addSlurmCommand(program, SIMULATING);
  addDevicesCommand(program);
  addBenchmarkCommand(program);
  addServeCommand(program);
  addResidentCommand(program);

  guardOutput();
  await runProgram(program, words);
  await stopGpuProcesses();
}
