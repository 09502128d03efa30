import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { packagePath } from "../src/node/package-files.ts";
import { nodePlatform } from "../src/node/platform.ts";
import { isInstalled, type Measurement, measure } from "./measure.ts";

export const THREADS = 2;

export const probe = await nodePlatform.probeGpu();

/** A software adapter runs on these same cores, and says nothing about a real GPU. */
export const GPU_NAME = probe.adapter !== null && probe.software ? "gpu (software adapter)" : "gpu";

function here(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

export function runCommand(
  words: string[],
  { script = packagePath("dist", "cli.js"), stdin }: { script?: string; stdin?: string } = {},
): Measurement {
  return measure(process.execPath, [script, ...words], { stdin, env: { LP_NUM_THREADS: String(THREADS) } });
}

const measured = new Map<string, Measurement | null>();

/** The command on a back end, or null if that is missing. Each is run once, however many tables show it. */
export function pageCusum(backend: string, command: string): Measurement | null {
  const line = `${command} --backend ${backend} --threads ${THREADS}`;
  if (!measured.has(line)) {
    measured.set(line, backend === "gpu" && probe.adapter === null ? null : runCommand(line.split(" ")));
  }
  return measured.get(line) ?? null;
}

/** `monitor` with JSON output, which must show that this many rows were monitored. */
export function runMonitor(words: string[], monitored: number, stdin?: string): Measurement {
  const run = runCommand(["monitor", ...words, "--format", "json"], { stdin });
  if (JSON.parse(run.stdout).data.monitoring.rows !== monitored) throw new Error("rows went unmonitored");
  return run;
}

export function rScript(name: string, ...args: (number | string)[]): Measurement | null {
  return isInstalled("Rscript") ? measure("Rscript", [here(name), ...args.map(String)]) : null;
}

/** A script that monitors a file with strucchange and prints its count of rows, or null without that package. */
export function strucchange(name: string, path: string, train: number, rows: number): Measurement | null {
  if (spawnSync("Rscript", ["-e", "library(strucchange)"]).status !== 0) return null;
  const run = rScript(name, path, train);
  if (Number(run?.stdout) !== rows) throw new Error("strucchange left rows unmonitored");
  return run;
}

const ARCHITECTURES = { AVX2: ["haswell", "__AVX2__"], "AVX-512": ["native", "__AVX512F__"] };

/** The C baseline at full size, or null without a compiler or without these instructions. */
export function yardstick(instructions: keyof typeof ARCHITECTURES): Measurement | null {
  const [architecture, macro] = ARCHITECTURES[instructions];
  const macros = spawnSync("gcc", ["-march=native", "-dM", "-E", "-"], {
    input: "",
    encoding: "utf8",
  }).stdout;
  if (!macros?.includes(macro)) return null;
  const binary = packagePath("node_modules", ".cache", `yardstick-${architecture}`);
  measure("gcc", ["-O3", `-march=${architecture}`, here("yardstick.c"), "-o", binary, "-lm", "-lpthread"]);
  return measure(binary, ["100000", "100000", String(THREADS)]);
}
