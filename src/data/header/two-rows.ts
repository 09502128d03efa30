// A header of two rows: a name above each set of columns, and a name for each within its set.
import { filledWidth, fold, tidied } from "../cells/cells.ts";
import type { Header } from "./header.ts";
import type { Line } from "./listener.ts";

/** `y a`, `y b`, `z a`, … An upper name holds until the next, as a merged cell does. */
export function joinNames(upper: readonly string[], lower: readonly string[]): string[] {
  let set = "";
  return lower.map((name, column) => {
    if (column === 0) return name || upper[0];
    set = upper[column] || (name && set);
    return set === name ? name : `${set} ${name}`.trim();
  });
}

function hasTwins(names: readonly string[]): boolean {
  const named = names.slice(1).filter(Boolean);
  return new Set(named).size < named.length;
}

/**
 * The header with the line above or below it, if the wanted names need both, or if neither line tells the
 * columns apart. A line of units or a title leaves it as it is.
 */
export function withSecondRow(header: Header, above: readonly Line[], wanted: ReadonlySet<string>): Header {
  const width = header.columns.length;
  const cellsAt = (position: number): string[] =>
    header.dialect.split(above[position]?.text ?? "").map(tidied);
  const countFoundOnce = (names: string[]): number =>
    [...wanted].filter((one) => names.filter((name) => fold(name) === one).length === 1).length;

  for (let position = Math.max(0, header.position - 2); position <= header.position; position++) {
    const [upper, lower, third] = [0, 1, 2].map((down) => cellsAt(position + down));
    if (width < 3 || upper.length !== width || lower.length !== width || filledWidth(upper) < 2) continue;
    // pandas gives the name of the row labels a line of its own.
    const hasThird = third.length === width && filledWidth(third) === 1;
    if (filledWidth(lower) < 2 || (position < header.position - 1 && !hasThird)) continue;
    const columns = joinNames(upper, [hasThird ? third[0] : lower[0], ...lower.slice(1)]);
    const hasSets = hasTwins(upper) || lower.some((name, column) => column > 1 && name && !upper[column]);
    const isNeeded = hasSets && (hasTwins(lower) || hasThird || (hasTwins(upper) && lower[0] === ""));
    const gain = countFoundOnce(columns) - countFoundOnce(header.columns);
    if (!hasTwins(columns) && (gain > 0 || (gain === 0 && isNeeded)))
      return {
        ...header,
        columns,
        position,
        lines: hasThird ? 3 : 2,
        wanted: Math.max(header.wanted, countFoundOnce(columns)),
      };
  }
  return header;
}
