import { monitorTable } from "page-cusum";
import type { Table } from "../src/report/table.ts";
import { fastest, type Measurement } from "./measure.ts";
import { runMonitor, strucchange } from "./runs.ts";
import { normals, timeStamp, withScratchFile, writeLines } from "./samples.ts";

const [GROUPS, ROWS, TRAIN] = [10_000, 500, 100];
const LINES = GROUPS * ROWS;

/** Gives the group and the minute of each line. */
type Layout = (line: number) => [number, number];
type Timing = [name: string, lines: number, run: Measurement | null];

const byGroup: Layout = (line) => [Math.floor(line / ROWS), line % ROWS];
const byTime: Layout = (line) => [line % GROUPS, Math.floor(line / GROUPS)];

function writeAndMonitor(path: string, series: number, lines: number, layout: Layout): Measurement {
  const normal = normals();
  writeLines(path, "time,id,y", lines, (line) => {
    const [group, minute] = layout(line);
    return `${timeStamp(minute)},g${group},${normal().toFixed(6)}`;
  });
  const flags = `--y y --train ${TRAIN}${series > 1 ? " --by id" : ""}`.split(" ");
  return fastest(3, [() => runMonitor([path, ...flags], lines - series * TRAIN)])[0];
}

/** Whole processes, ours the fastest of three. Each file is written, measured and replaced by the next. */
export async function benchPanel(): Promise<Table[]> {
  const runs = withScratchFile((path): Timing[] => [
    [`One series of ${LINES} rows`, LINES, writeAndMonitor(path, 1, LINES, (line) => [line % GROUPS, line])],
    [
      `${GROUPS} groups of ${ROWS} rows, sorted by group`,
      LINES,
      writeAndMonitor(path, GROUPS, LINES, byGroup),
    ],
    ["The same, sorted by time", LINES, writeAndMonitor(path, GROUPS, LINES, byTime)],
    [
      "The same in R: read.csv, and a loop over strucchange",
      LINES,
      strucchange("panel.R", path, TRAIN, LINES),
    ],
    [
      `${GROUPS} groups of ${3 * ROWS} rows, sorted by time`,
      3 * LINES,
      writeAndMonitor(path, GROUPS, 3 * LINES, byTime),
    ],
  ]);
  const perRow = (count: number, run: Measurement): number => run.seconds / count;
  const single = perRow(LINES, runs[0][2] as Measurement);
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
    if (result.series.some(({ results }) => results?.some(({ stop }) => stop !== null))) alarmed++;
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
