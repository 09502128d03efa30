import type { Command } from "commander";
import { BENCHMARK_DEFAULTS } from "../../engine/runs/options.ts";
import { formatOption, numberOption } from "../arguments.ts";
import { withProgress } from "../progress.ts";
import { withMachineOptions } from "../simulating.ts";
import type { SimulatingFlags } from "../simulating-command.ts";
import { print } from "../terminal.ts";

export function addBenchmarkCommand(program: Command): void {
  const command = program
    .command("benchmark")
    .description("check this machine's GPU against the reference, and time it on the full-size scan");
  withMachineOptions(command, BENCHMARK_DEFAULTS.backend)
    .addOption(numberOption("--paths <n>", `paths of the timed scan (default: ${BENCHMARK_DEFAULTS.paths})`))
    .addOption(formatOption())
    .action(async (flags: SimulatingFlags) => {
      const { benchmark } = await import("../../study/benchmark.ts");
      const { benchmarkReport } = await import("../../report/benchmark.ts");
      const { nodePlatform } = await import("../../node/platform.ts");
      const result = await withProgress((controls) =>
        benchmark(nodePlatform, { ...BENCHMARK_DEFAULTS, ...flags, ...controls }),
      );
      print(benchmarkReport(result), flags.format);
      if (!result.passed)
        throw new Error("this back end disagrees with the reference; do not trust its results");
    });
}
