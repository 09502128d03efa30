import type { Functional } from "../model/functionals.ts";
import type { Estimate } from "../thresholds/quantiles.ts";
import type { CriticalCell, PValueCell, SimulationResult } from "../thresholds/results.ts";
import { distinct, type Field, groupsOf, tableOf } from "./fields.ts";
import type { CsvRecord, Report, Table } from "./table.ts";
import { describeRun, describeSetting, runFields, signed } from "./wording.ts";

const PAPER_TABLES: Partial<Record<Functional, string>> = { "page-one-sided": "Table 1", page: "Table 2" };

/** Four, or as many as it takes to show the smallest error. */
export function decimalsFor(cells: Estimate[]): number {
  const errors = cells.map((cell) => cell.standardError).filter((error) => error > 0);
  return Math.min(Math.max(4, -Math.floor(Math.log10(errors.reduce((a, b) => Math.min(a, b), 1)))), 12);
}

function recordsOf({ run, setting, cells }: SimulationResult<CriticalCell | PValueCell>): CsvRecord[] {
  return cells.map(({ interval: [lower, upper], ...cell }) => ({
    ...cell,
    lower,
    upper,
    setting: describeSetting(setting),
    ...runFields(run),
  }));
}

/** The layout of the paper's tables: γ down, α across. */
function overview(title: string, cells: CriticalCell[], decimals: number): Table {
  return {
    title,
    columns: ["γ", ...distinct(cells.map((cell) => `α = ${cell.alpha}`))].map((heading) => ({ heading })),
    rows: groupsOf(cells, (cell) => cell.gamma).map(([gamma, row]) => [
      gamma.toFixed(2),
      ...row.map((cell) => cell.value.toFixed(decimals)),
    ]),
  };
}

export function criticalReport(result: SimulationResult<CriticalCell>, asPaperTables: boolean): Report {
  const decimals = decimalsFor(result.cells);
  const fields: Field<CriticalCell>[] = [
    ["γ", (cell) => String(cell.gamma), "left"],
    ["α", (cell) => String(cell.alpha), "left"],
    ["value", (cell) => cell.value.toFixed(decimals)],
    ["s.e.", (cell) => cell.standardError.toFixed(decimals)],
    ["95 % interval", (cell) => `[${cell.interval.map((end) => end.toFixed(decimals)).join(", ")}]`],
    ["exact", (cell) => cell.exact?.toFixed(decimals)],
    ["paper", (cell) => cell.paper?.toFixed(4)],
    ["difference", (cell) => (cell.difference === null ? undefined : signed(cell.difference, 4))],
  ];
  const groups = groupsOf(result.cells, (cell) => cell.functional);
  const tables = groups.map(([name, cells]) => tableOf(`Critical values of ${name}`, cells, fields));
  if (asPaperTables) {
    tables.push(
      ...groups.map(([name, cells]) => overview(`${PAPER_TABLES[name]}: ${name}`, cells, decimals)),
    );
  }

  const notes = [`Setting: ${describeSetting(result.setting)}.`, describeRun(result.run)];
  if (result.cells.some((cell) => cell.paper !== null)) {
    notes.push(
      "The paper's figures (Fremdt; 100,000 paths on 100,000 points) carry their own error of up to 0.03.",
    );
  }
  return { json: result, records: recordsOf(result), tables, notes };
}

export function pValueReport(result: SimulationResult<PValueCell>): Report {
  const share = (value: number): string =>
    value > 0 && value < 1e-3 ? value.toExponential(2) : value.toFixed(5);
  const fields: Field<PValueCell>[] = [
    ["γ", (cell) => String(cell.gamma), "left"],
    ["statistic", (cell) => String(cell.statistic)],
    ["p-value", (cell) => `${cell.bound ? "< " : ""}${share(cell.value)}`],
    ["s.e.", (cell) => (cell.bound ? undefined : share(cell.standardError))],
    ["95 % interval", (cell) => (cell.bound ? undefined : `[${cell.interval.map(share).join(", ")}]`)],
    ["exact", ({ exact }) => (exact === null ? undefined : exact < 1e-300 ? "< 1e-300" : share(exact))],
  ];
  const tables = groupsOf(result.cells, (cell) => cell.functional).map(([name, cells]) =>
    tableOf(`P-values of ${name}`, cells, fields),
  );
  const notes = [`Setting: ${describeSetting(result.setting)}.`, describeRun(result.run)];
  if (result.cells.some((cell) => cell.bound)) {
    notes.push("< marks a p-value beyond what these paths resolve: it is a 95 % upper bound.");
  }
  return { json: result, records: recordsOf(result), tables, notes };
}
