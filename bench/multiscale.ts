import { criticalValues } from "../src/index.ts";
import { tableOf } from "../src/report/fields.ts";
import type { Table } from "../src/report/table.ts";
import { grouped, signed } from "../src/report/wording.ts";

/** Training rows and horizons. */
const CASES = [
  [10, 3000],
  [25, 50_000],
  [100, 6400],
  [10_000, 20_000],
  [1_000_000, 3000],
];

/** The rows drawn for each threshold with every row drawn. */
const SCANNED_ROWS = 1e9;

async function difference(train: number, horizon: number, degrees: number | null): Promise<string> {
  const sigma = degrees === null ? { knownSigma: true } : { parameters: train - degrees };
  const options = {
    functional: "multiscale",
    alpha: 0.05,
    train,
    horizon,
    backend: "cpu",
    ...sigma,
  } as const;
  const [ours] = (await criticalValues(options)).cells;
  const paths = Math.round(SCANNED_ROWS / horizon);
  const [whole] = (await criticalValues({ ...options, method: "scan", paths, seed: 2 })).cells;
  return `${signed(ours.value - whole.value, 3)} ± ${Math.hypot(ours.standardError, whole.standardError).toFixed(3)}`;
}

/** The multiscale thresholds at α = 0.05, less those with every row drawn. It takes half a minute on two cores. */
export async function benchMultiscale(): Promise<Table[]> {
  const rows = [];
  for (const [train, horizon] of CASES)
    rows.push({
      train,
      horizon,
      known: await difference(train, horizon, null),
      estimated: await difference(train, horizon, 8),
    });
  return [
    tableOf("Bias of the multiscale thresholds", rows, [
      ["m", (row) => grouped(row.train)],
      ["horizon", (row) => grouped(row.horizon)],
      ["σ known", (row) => row.known],
      ["8 degrees of freedom", (row) => row.estimated],
    ]),
  ];
}
