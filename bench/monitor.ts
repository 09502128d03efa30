import type { Table } from "../src/report/table.ts";
import { fastest, type Measurement } from "./measure.ts";
import { runMonitor, strucchange } from "./runs.ts";
import { REGRESSION, withScratchFile, writeRegression } from "./samples.ts";

const ROWS = 1_000_000;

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
  const { train, flags } = REGRESSION;
  return withScratchFile((path) => {
    const fromFile = (...more: string[]): Measurement => runMonitor([path, ...flags, ...more], ROWS - train);
    const fromInput = (rows: number): Measurement => runMonitor(["-", ...flags], rows - train, path);
    writeRegression(path, ROWS);
    const [plain, robust] = fastest(3, [() => fromFile(), () => fromFile("--robust")]);
    const inR = strucchange("monitor.R", path, train, ROWS);
    const short = fromInput(ROWS);
    writeRegression(path, 10 * ROWS);
    return [
      comparison("Monitoring a million dated rows with three regressors", [
        ["monitor", plain],
        ["monitor --robust", robust],
        ["monitor, from standard input", short],
        ["The same, ten million rows", fromInput(10 * ROWS)],
        ["R: read.csv, strucchange's mefp and monitor", inR],
      ]),
    ];
  });
}
