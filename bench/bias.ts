import { type CriticalCell, type CriticalOptions, criticalValues } from "../src/index.ts";
import { SOLVED_FUNCTIONALS } from "../src/model/closed-forms.ts";
import { tableOf } from "../src/report/fields.ts";
import type { Table } from "../src/report/table.ts";
import { signed } from "../src/report/wording.ts";

const ALPHAS = [0.01, 0.05, 0.25, 0.5];
const PATHS = 4e7;
const CELLS = { functional: ["page-one-sided", "page", "range"], gamma: [0, 0.25, 0.49] } as const;

type Truth = "scan" | "fine schedule" | "closed forms";

const CASES: [string, Omit<CriticalOptions, "alpha">, Truth][] = [
  ["grid 1,025", { ...CELLS, grid: 1025 }, "scan"],
  ["grid 2,000", { ...CELLS, grid: 2000 }, "scan"],
  ["m = 10, N = 1,100", { ...CELLS, train: 10, horizon: 1100, knownSigma: true }, "scan"],
  ["m = 300, N = 1,500", { ...CELLS, train: 300, horizon: 1500 }, "scan"],
  ["grid 100,000", CELLS, "fine schedule"],
  ["limit", { ...CELLS, limit: true }, "fine schedule"],
  ["limit, γ = 0", { functional: SOLVED_FUNCTIONALS, gamma: 0, limit: true }, "closed forms"],
];

async function differences(
  options: Omit<CriticalOptions, "alpha">,
  truth: Truth,
): Promise<{ value: number; error: number }[]> {
  const run = async (more: Partial<CriticalOptions>): Promise<CriticalCell[]> =>
    (await criticalValues({ ...options, alpha: ALPHAS, paths: PATHS, backend: "cpu", ...more })).cells;
  const ours = await run({});
  if (truth === "closed forms")
    return ours.map((cell) => ({ value: cell.value - Number(cell.exact), error: cell.standardError }));
  // An α above ½ calls for the fine schedule.
  const theirs = await run(
    truth === "scan" ? { method: "scan", seed: 2 } : { alpha: [...ALPHAS, 0.9], seed: 2 },
  );
  return theirs
    .filter((cell) => cell.alpha <= 0.5)
    .map((cell, n) => ({
      value: ours[n].value - cell.value,
      error: Math.hypot(ours[n].standardError, cell.standardError),
    }));
}

/** The bridge method's critical values less better ones. It takes about twelve minutes on two cores. */
export async function benchBias(): Promise<Table[]> {
  const rows = [];
  for (const [name, options, truth] of CASES) {
    const all = await differences(options, truth);
    const mean = all.reduce((total, { value }) => total + value, 0) / all.length;
    rows.push({
      name,
      truth,
      mean,
      largest: all.reduce((a, b) => (Math.abs(a.value) > Math.abs(b.value) ? a : b)),
    });
  }
  return [
    tableOf("Bias of the bridge method", rows, [
      ["setting", (row) => row.name, "left"],
      ["against", (row) => row.truth, "left"],
      ["mean difference", (row) => signed(row.mean, 4)],
      ["largest", (row) => signed(row.largest.value, 4)],
      ["its s.e.", (row) => row.largest.error.toFixed(4)],
    ]),
  ];
}
