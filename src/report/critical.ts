import type { AnyFunctional } from "../model/functionals.ts";
import type { Estimate } from "../thresholds/quantiles.ts";
import type { CriticalCell, PValueCell, SimulationResult } from "../thresholds/results.ts";
import { type Field, groupsOf, tableOf } from "./fields.ts";
import type { CsvRecord, Report, Table } from "./table.ts";
import { describeBoundary, describeRun, describeSetting, runFields, signed } from "./wording.ts";

const PAPER_TABLES: Partial<Record<AnyFunctional, string>> = { "page-one-sided": "Table 1", page: "Table 2" };

/** Four, or as many as it takes to show the smallest error. */
export function decimalsFor(cells: Estimate[]): number {
  const errors = cells.map((cell) => cell.standardError).filter((error) => error > 0);
  return Math.min(Math.max(4, -Math.floor(Math.log10(errors.reduce((a, b) => Math.min(a, b), 1)))), 12);
}

function toRecords({
  run,
  setting,
  boundary,
  cells,
}: SimulationResult<CriticalCell | PValueCell>): CsvRecord[] {
  return cells.map(({ interval: [lower, upper], ...cell }) => ({
    ...cell,
    gamma: Number.isNaN(cell.gamma) ? null : cell.gamma,
    lower,
    upper,
    setting: describeSetting(setting),
    ...runFields(run),
    sampling: run.sampling,
    boundary: boundary ?? null,
  }));
}

function notesOn({ run, setting, boundary }: SimulationResult<unknown>): string[] {
  const formula = boundary === undefined ? "" : `, ${describeBoundary(0, boundary)}`;
  return [`Setting: ${describeSetting(setting)}${formula}.`, describeRun(run)];
}

function gammaOf({ gamma }: CriticalCell | PValueCell): string | undefined {
  return Number.isNaN(gamma) ? undefined : String(gamma);
}

/** γ down and α across, with the largest standard error of each column below it. */
function paperTable(functional: AnyFunctional, cells: CriticalCell[], decimals: number): Table {
  const byAlpha = groupsOf(cells, (cell) => cell.alpha);
  const errors = byAlpha.map(([, column]) => Math.max(...column.map((cell) => cell.standardError)));
  return {
    title: `Critical values of ${functional} (the paper's ${PAPER_TABLES[functional]})`,
    columns: [{ heading: "γ", align: "left" }, ...byAlpha.map(([alpha]) => ({ heading: `α = ${alpha}` }))],
    rows: [
      ...groupsOf(cells, (cell) => cell.gamma).map(([gamma, row]) => [
        gamma.toFixed(2),
        ...row.map((cell) => cell.value.toFixed(decimals)),
      ]),
      ["s.e. ≤", ...errors.map((error) => error.toFixed(decimals))],
    ],
  };
}

/** A row for each cell, with all that is known of it. */
function longTable(functional: AnyFunctional, cells: CriticalCell[], decimals: number): Table {
  return tableOf(`Critical values of ${functional}`, cells, [
    ["γ", gammaOf, "left"],
    ["α", (cell) => String(cell.alpha), "left"],
    ["value", (cell) => cell.value.toFixed(decimals)],
    ["s.e.", (cell) => cell.standardError.toFixed(decimals)],
    ["95 % interval", (cell) => `[${cell.interval.map((end) => end.toFixed(decimals)).join(", ")}]`],
    ["exact", (cell) => cell.exact?.toFixed(decimals)],
    ["paper", (cell) => cell.paper?.toFixed(4)],
    ["difference", (cell) => (cell.difference === null ? undefined : signed(cell.difference, 4))],
  ]);
}

const LAYOUTS = { paper: paperTable, long: longTable };

export function criticalReport(result: SimulationResult<CriticalCell>, layout: keyof typeof LAYOUTS): Report {
  const { cells } = result;
  const decimals = decimalsFor(cells);
  const tables = groupsOf(cells, (cell) => cell.functional).map(([functional, own]) =>
    LAYOUTS[layout](functional, own, decimals),
  );
  const differences = cells.flatMap(({ difference }) => (difference === null ? [] : [Math.abs(difference)]));
  const notes = notesOn(result);
  if (differences.length > 0) {
    const gap =
      layout === "paper" ? `differ from these by at most ${Math.max(...differences).toFixed(4)}, and ` : "";
    notes.push(
      `The paper's figures (Fremdt; 100,000 paths on 100,000 points) ${gap}carry their own error of up to 0.03.`,
    );
  }
  if (layout === "paper") {
    const comparison = differences.length > 0 ? ", beside the paper's figure" : "";
    notes.push(`--long gives each value with its standard error and interval${comparison}.`);
  }
  return { json: result, records: toRecords(result), tables, notes };
}

export function pValueReport(result: SimulationResult<PValueCell>): Report {
  const probability = (value: number): string =>
    value > 0 && value < 1e-3 ? value.toExponential(2) : value.toFixed(5);
  const fields: Field<PValueCell>[] = [
    ["γ", gammaOf, "left"],
    ["statistic", (cell) => String(cell.statistic)],
    ["p-value", (cell) => `${cell.bound ? "< " : ""}${probability(cell.value)}`],
    ["s.e.", (cell) => (cell.bound ? undefined : probability(cell.standardError))],
    ["95 % interval", (cell) => (cell.bound ? undefined : `[${cell.interval.map(probability).join(", ")}]`)],
    ["exact", ({ exact }) => (exact === null ? undefined : exact < 1e-300 ? "< 1e-300" : probability(exact))],
  ];
  const tables = groupsOf(result.cells, (cell) => cell.functional).map(([name, cells]) =>
    tableOf(`P-values of ${name}`, cells, fields),
  );
  const notes = notesOn(result);
  if (result.cells.some((cell) => cell.bound)) {
    notes.push("< marks a p-value beyond what these paths resolve: it is a 95 % upper bound.");
  }
  return { json: result, records: toRecords(result), tables, notes };
}
