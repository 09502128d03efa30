import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Table } from "../src/report/table.ts";
import { isInstalled, type Measurement, measure } from "./measure.ts";

const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const BASELINE = fileURLToPath(new URL("monitor.R", import.meta.url));
const ROWS = 1_000_000;
const TRAIN = 1000;
const BLOCK = 100_000;

/** A regression on three regressors that never changes, with a time stamp on every row. */
function writeSeries(path: string, rows: number): void {
  // Park and Miller's generator: these draws only have to be repeatable.
  let state = 1;
  const uniform = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2 ** 30 - 1;
  };
  const block = Array.from({ length: BLOCK }, () => {
    const x = [uniform(), uniform(), uniform()];
    return [x[0] + x[1] + x[2] + uniform(), ...x].map((value) => value.toFixed(6)).join(",");
  });
  writeFileSync(path, "time,y,x1,x2,x3\n");
  for (let start = 0; start < rows; start += BLOCK) {
    const stamp = (row: number): string => new Date((start + row) * 60_000).toISOString().slice(0, 19);
    appendFileSync(path, block.map((values, row) => `${stamp(row)},${values}\n`).join(""));
  }
}

function monitor(path: string, rows: number, from: "file" | "stdin"): Measurement {
  const flags = ["--y", "y", "--x", "x1,x2,x3", "--train", String(TRAIN), "--format", "json"];
  const run = measure(process.execPath, [CLI, "monitor", from === "file" ? path : "-", ...flags], {
    stdin: from === "stdin" ? path : undefined,
  });
  if (JSON.parse(run.stdout).data.monitoring.rows !== rows - TRAIN) throw new Error("rows went unmonitored");
  return run;
}

function strucchange(path: string): Measurement | null {
  if (!isInstalled("Rscript") || spawnSync("Rscript", ["-e", "library(strucchange)"]).status !== 0)
    return null;
  const run = measure("Rscript", [BASELINE, path, String(TRAIN)]);
  if (Number(run.stdout) !== ROWS) throw new Error("strucchange left rows unmonitored");
  return run;
}

function comparison(title: string, runs: [string, Measurement | null][]): Table {
  const [[, baseline]] = runs;
  const ratio = (value: number, base = Number.NaN): string =>
    Number.isNaN(value / base) ? "" : (value / base).toFixed(2);
  return {
    title,
    columns: [
      { heading: "Run", align: "left" },
      ...["Seconds", "Time ratio", "Peak MB", "Memory ratio"].map((heading) => ({ heading })),
    ],
    rows: runs.map(([name, run]) =>
      run === null
        ? [`${name}: skipped, not installed`, "", "", "", ""]
        : [
            name,
            run.seconds.toFixed(2),
            ratio(run.seconds, baseline?.seconds),
            run.peakMegabytes.toFixed(0),
            ratio(run.peakMegabytes, baseline?.peakMegabytes),
          ],
    ),
  };
}

/** Whole processes: start-up, reading and, for page-cusum, simulating the threshold. */
export async function benchMonitor(): Promise<Table[]> {
  const folder = mkdtempSync(join(tmpdir(), "page-cusum-bench-"));
  try {
    const [small, large] = [ROWS, 10 * ROWS].map((rows) => {
      const path = join(folder, `${rows}.csv`);
      writeSeries(path, rows);
      return path;
    });
    return [
      comparison("Monitoring a million dated rows with three regressors", [
        ["R: read.csv, strucchange's mefp and monitor", strucchange(small)],
        ["page-cusum monitor", monitor(small, ROWS, "file")],
      ]),
      comparison("Monitoring from standard input", [
        ["1e6 rows", monitor(small, ROWS, "stdin")],
        ["1e7 rows", monitor(large, 10 * ROWS, "stdin")],
      ]),
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
