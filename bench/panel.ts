import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { hasAlarm } from "../src/analysis/result-types.ts";
import type { Table } from "../src/report/table.ts";
import { isInstalled, type Measurement, measure } from "./measure.ts";

const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const LIBRARY = new URL("../dist/index.js", import.meta.url).href;
const BASELINE = fileURLToPath(new URL("panel.R", import.meta.url));
const [GROUPS, ROWS, TRAIN] = [10_000, 500, 100];
const BLOCK = 100_000;

/** Box and Muller's transform of Park and Miller's generator: these draws only have to be repeatable. */
function normals(): () => number {
  let state = 1;
  const uniform = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** `place` gives the group and the minute of each line. */
function writeTable(path: string, lines: number, place: (line: number) => [number, number]): void {
  const normal = normals();
  writeFileSync(path, "time,id,y\n");
  for (let start = 0; start < lines; start += BLOCK) {
    const block = Array.from({ length: BLOCK }, (_, line) => {
      const [group, minute] = place(start + line);
      return `${new Date(minute * 60_000).toISOString().slice(0, 19)},g${group},${normal().toFixed(6)}\n`;
    });
    appendFileSync(path, block.join(""));
  }
}

function monitor(path: string, series: number, lines: number): Measurement {
  const flags = [
    "--y",
    "y",
    "--train",
    String(TRAIN),
    "--format",
    "json",
    ...(series > 1 ? ["--by", "id"] : []),
  ];
  const run = measure(process.execPath, [CLI, "monitor", path, ...flags]);
  if (JSON.parse(run.stdout).data.monitoring.rows !== lines - series * TRAIN)
    throw new Error("rows went unmonitored");
  return run;
}

function strucchange(path: string, lines: number): Measurement | null {
  if (!isInstalled("Rscript") || spawnSync("Rscript", ["-e", "library(strucchange)"]).status !== 0)
    return null;
  const run = measure("Rscript", [BASELINE, path, String(TRAIN)]);
  if (Number(run.stdout) !== lines) throw new Error("strucchange left rows unmonitored");
  return run;
}

/** Whole processes. Each file is written, measured and replaced by the next. */
export async function benchPanel(): Promise<Table[]> {
  const folder = mkdtempSync(join(tmpdir(), "page-cusum-bench-"));
  const path = join(folder, "panel.csv");
  const lines = GROUPS * ROWS;
  const byTime = (line: number): [number, number] => [line % GROUPS, Math.floor(line / GROUPS)];
  const runs: [name: string, lines: number, run: Measurement | null][] = [];
  try {
    writeTable(path, lines, (line) => [line % GROUPS, line]);
    runs.push([`One series of ${lines} rows`, lines, monitor(path, 1, lines)]);
    writeTable(path, lines, (line) => [Math.floor(line / ROWS), line % ROWS]);
    runs.push([`${GROUPS} groups of ${ROWS} rows, sorted by group`, lines, monitor(path, GROUPS, lines)]);
    writeTable(path, lines, byTime);
    runs.push(["The same, sorted by time", lines, monitor(path, GROUPS, lines)]);
    runs.push(["The same in R: read.csv, and a loop over strucchange", lines, strucchange(path, lines)]);
    writeTable(path, 3 * lines, byTime);
    runs.push([
      `${GROUPS} groups of ${3 * ROWS} rows, sorted by time`,
      3 * lines,
      monitor(path, GROUPS, 3 * lines),
    ]);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  const perRow = (count: number, run: Measurement): number => run.seconds / count;
  const single = perRow(lines, runs[0][2] as Measurement);
  return [
    {
      title: "Monitoring a panel",
      columns: [
        { heading: "Run", align: "left" },
        ...["Seconds", "Time for a row, as a ratio", "Peak MB"].map((heading) => ({ heading })),
      ],
      rows: runs.map(([name, count, run]) =>
        run === null
          ? [`${name}: skipped, not installed`, "", "", ""]
          : [
              name,
              run.seconds.toFixed(2),
              (perRow(count, run) / single).toFixed(2),
              run.peakMegabytes.toFixed(0),
            ],
      ),
    },
  ];
}

const JOINT = { panels: 2000, series: 50, train: 30, horizon: 60 };

/** The rate of any alarm in quiet Gaussian panels, each monitored to its horizon, where the rate is highest. */
export async function benchJoint(): Promise<Table[]> {
  const { monitorTable }: typeof import("../src/index.ts") = await import(LIBRARY);
  const { panels, series, train, horizon } = JOINT;
  const normal = normals();
  const id = Array.from({ length: series * (train + horizon) }, (_, row) => `g${row % series}`);
  const options = {
    y: "y",
    by: "id",
    index: "none",
    train,
    horizon,
    joint: true,
    critical: "calibrated",
  } as const;
  let alarmed = 0;
  for (let panel = 0; panel < panels; panel++) {
    const result = await monitorTable({ id, y: id.map(normal) }, options);
    if (result.series.some(hasAlarm)) alarmed++;
  }
  const rate = alarmed / panels;
  const percent = (value: number): string => (100 * value).toFixed(2);
  return [
    {
      title: `Any alarm under --joint --critical calibrated: ${series} series, --train ${train} --horizon ${horizon}`,
      columns: ["Panels", "α, %", "Rate, %", "Standard error"].map((heading) => ({ heading })),
      rows: [[String(panels), "5", percent(rate), percent(Math.sqrt((rate * (1 - rate)) / panels))]],
    },
  ];
}
