import { monitorReport } from "../../../src/report/monitor/report.ts";
import { render } from "../../../src/report/report.ts";
import { analysed, csv } from "../../analysis/analysed.ts";

/** A fixed pattern with mean 0, in which the diagnostics find nothing. */
const PATTERN = [1, 0.5, -1, -0.5, 0.8, -1.2, -0.3, 1.1, 0.2, -0.9, 0.3];

/** Yearly rows from `first`. The level rises by `step` in each year of `changes`. */
export function yearly(first: number, length: number, changes: number[] = [], step = 20) {
  return Array.from({ length }, (_, row) => {
    const year = first + row;
    return { year, y: PATTERN[row % PATTERN.length] + step * changes.filter((each) => year >= each).length };
  });
}

export function panel(groups: Record<string, object[]>, request = {}) {
  const rows = Object.entries(groups).flatMap(([shop, own]) => own.map((row) => ({ ...row, shop })));
  return analysed(csv(rows), { y: ["y"], by: "shop", train: "11", ...request }, { keepRows: true });
}

export function printed(analysis, format: Parameters<typeof render>[1] = "text", long = false) {
  return render(monitorReport(analysis.result, { timelines: analysis.timelines(), long }), format);
}

/** Late has the earlier `stop`, 3 against 20, and the later date. */
export const SHOPS = {
  quiet: yearly(1900, 60),
  late: yearly(1940, 20, [1953]),
  early: yearly(1900, 60, [1930], 200),
  flat: yearly(1900, 60).map(({ year }) => ({ year, y: 1 })),
  young: yearly(1955, 5),
};
