import type { Command } from "commander";
import { formatOption, numberOption } from "../arguments.ts";
import { withProgress } from "../progress.ts";
import { backendOption, type SimulatingFlags } from "../simulating.ts";
import { print } from "../terminal.ts";

export function addBenchmarkCommand(program: Command): void {
  program
    .command("benchmark")
    .description("check this machine's GPU against the reference, and time it on the full-size scan")
    .addOption(backendOption("gpu"))
    .addOption(numberOption("--paths <n>", "paths of the timed scan (default: 100000)"))
    .addOption(numberOption("--threads <n>", "for the cpu back end (default: one for each core)"))
    .addOption(formatOption())
    .action(async (flags: SimulatingFlags) => {
      const { benchmark } = await import("../../study/benchmark.ts");
      const { benchmarkReport } = await import("../../report/benchmark.ts");
      const { nodePlatform } = await import("../../node/platform.ts");
      const result = await withProgress((controls) =>
        benchmark(nodePlatform, { backend: "gpu", ...flags, ...controls }),
      );
      print(benchmarkReport(result), flags.format);
      if (!result.passed)
        throw new Error("this back end disagrees with the reference; do not trust its results");
    });
}
