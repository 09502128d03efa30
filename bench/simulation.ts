import { buildSchedule } from "../src/engine/jobs/schedule.ts";
import { PAPER_GRID } from "../src/model/setting.ts";
import { tableOf } from "../src/report/fields.ts";
import type { Table } from "../src/report/table.ts";
import { tablesRun } from "../src/thresholds/requests.ts";
import { wasmCallsPerSecond, wgslCallsPerSecond } from "./generator.ts";
import { GPU_NAME, pageCusum, probe, rScript, THREADS, yardstick } from "./runs.ts";
import { benchTable, figure, type Row, rateOf } from "./tables.ts";

const NAMES: Record<string, string> = { cpu: "cpu", gpu: GPU_NAME, reference: "reference, one thread" };
const FAST = ["cpu", "gpu"];
const STUDY_TRAIN = 200;

function rowOf(backend: string, command: string, paths: number, name = NAMES[backend]): Row {
  return { name, paths, run: pageCusum(backend, `${command} --paths ${paths}`) };
}

const scan = (backend: string): Row => rowOf(backend, "tables --method scan", 1e5);
const bridge = (backend: string): Row => rowOf(backend, "tables", backend === "cpu" ? 1e8 : 1e7);
const sizes = (backend: string): Row =>
  rowOf(backend, `study --train ${STUDY_TRAIN} --gamma 0,0.25,0.49 --alpha 0.05,0.1`, 5e5);

export async function benchMethods(): Promise<Table[]> {
  const baseline: Row = { name: "C yardstick, AVX2", paths: 1e5, run: yardstick("AVX2") };
  const reference = rowOf(
    "reference",
    "tables --method scan --grid 1000",
    1000,
    `${NAMES.reference}, grid 1,000`,
  );
  const scans = [
    baseline,
    ...FAST.map(scan),
    { name: "C yardstick, AVX-512", paths: 1e5, run: yardstick("AVX-512") },
    { name: "vectorised R, one thread", paths: 1000, run: rScript("scan.R", 1000, PAPER_GRID) },
    reference,
  ];
  const stepsPerSecond = (row: Row): number => rateOf(row) * (row === reference ? 1000 : PAPER_GRID);
  return [
    benchTable("Tables 1 and 2 by scan", scans, {
      "million steps/s": (row) => stepsPerSecond(row) / 1e6,
      "time ÷ AVX2's": (row) => stepsPerSecond(baseline) / stepsPerSecond(row),
    }),
    benchTable(
      "Tables 1 and 2 by bridge",
      [rowOf("cpu", "tables", 1e6), rowOf("cpu", "tables", 1e7), ...FAST.map(bridge)],
      { "paths/s": rateOf, "rate ÷ AVX2's": (row) => rateOf(row) / rateOf(baseline) },
    ),
  ];
}

export async function benchStudy(): Promise<Table[]> {
  const baseline: Row = {
    name: "vectorised R, one thread",
    paths: 1e4,
    run: rScript("study.R", 1e4, STUDY_TRAIN),
  };
  const whole = FAST.map((backend) => rowOf(backend, "study --paper", 1e4));
  return [
    benchTable(`Sizes for m = ${STUDY_TRAIN}: eight detectors, three γ`, [baseline, ...FAST.map(sizes)], {
      "replications/s": rateOf,
      "rate ÷ R's": (row) => rateOf(row) / rateOf(baseline),
    }),
    benchTable("The whole of study --paper", whole, {
      "time ÷ full-size scan's": (row) =>
        Number(row.run?.seconds) / Number(scan(FAST[whole.indexOf(row)]).run?.seconds),
    }),
  ];
}

const DESIGNS = {
  "trend, harmonic, AR(1) errors": "--regressors trend,harmonic --error-ar 0.5 --detector page",
  "GARCH regressor and errors": "--error-garch 0.1,0.85 --detector page",
  "three random regressors": "--regressors garch,gaussian,walk --detector page",
  "two lags": "--regressors none --ar 2 --error-ar 0.5 --detector page",
  multiscale: "--regressors none --detector multiscale",
};

export async function benchDesigns(): Promise<Table[]> {
  return Object.entries(DESIGNS).map(([name, flags]) => {
    const command = `study --train 250 --robust ${flags}`;
    const baseline = rowOf("cpu", `${command} --diagnostics`, 1e4, "Monitor, with --diagnostics");
    return benchTable(
      `Robust, m = 250: ${name}`,
      [baseline, ...FAST.map((backend) => rowOf(backend, command, 4e5))],
      {
        "replications/s": rateOf,
        "rate ÷ Monitor's": (row) => rateOf(row) / rateOf(baseline),
      },
    );
  });
}

export async function benchGrowth(): Promise<Table[]> {
  const sizes: [string, number, number][] = [
    ["scan", 1e4, 1e5],
    ["scan", 1e5, 1e5],
    ["scan", 1e4, 1e6],
    ["bridge", 1e7, 1e5],
    ["bridge", 1e8, 1e5],
    ["bridge", 1e7, 1e6],
  ];
  const rows = sizes.map(([method, paths, grid]) => {
    const command = `tables${method === "scan" ? " --method scan" : ""}${grid === PAPER_GRID ? "" : ` --grid ${grid}`}`;
    return rowOf("cpu", command, paths, `${method}, grid ${figure(grid)}`);
  });
  const firstOf = (row: Row): Row => rows[rows.indexOf(row) < 3 ? 0 : 3];
  return [
    benchTable("Ten times the paths, and ten times the grid, on cpu", rows, {
      "time ÷ first's": (row) => Number(row.run?.seconds) / Number(firstOf(row).run?.seconds),
    }),
  ];
}

export async function benchCeiling(): Promise<Table[]> {
  const { points, knots } = buildSchedule(tablesRun({}).task.job);
  const segments = knots.length - 1;
  // A call gives eight variates. A segment takes three, and a row of a study two. A GPU draws the training rows twice, which is not counted.
  const kernels: [string, (backend: string) => Row, number][] = [
    ["scan", scan, PAPER_GRID / 8],
    ["bridge", bridge, (points + 3 * segments) / 8],
    ["study", sizes, (2 * 6 * STUDY_TRAIN) / 8],
  ];
  const ceilings: [string, number][] = [["cpu", await wasmCallsPerSecond(THREADS)]];
  process.env.LP_NUM_THREADS = String(THREADS);
  if (probe.adapter !== null) ceilings.push(["gpu", await wgslCallsPerSecond()]);
  return [
    tableOf("The generator alone, and each kernel's fraction of that ceiling", ceilings, [
      ["back end", ([backend]) => NAMES[backend], "left"],
      ["million calls/s", ([, ceiling]) => figure(ceiling / 1e6)],
      ...kernels.map(([name, run, calls]): [string, (ceiling: [string, number]) => string] => [
        name,
        ([backend, ceiling]) => `${((100 * rateOf(run(backend)) * calls) / ceiling).toFixed(0)} %`,
      ]),
    ]),
  ];
}
