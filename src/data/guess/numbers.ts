import type { RawTable } from "../header/table.ts";
import { type NumberPlan, presumedDecimal } from "../plan.ts";
import { splitAffixes } from "../values/affixes.ts";
import { decimalShownBy } from "../values/numbers.ts";
import type { GuessContext } from "./context.ts";
import { declaredCodes } from "./declared-codes.ts";

const HUNDREDS = /^\s*[-−]?[1-9]\d\d\s*$/;

/** Looks ahead for a cell of `columns` that shows the decimal mark, for as long as there is a cell in doubt. */
export async function planNumbers(
  table: RawTable,
  columns: number[],
  { request, rules, remembered }: GuessContext,
): Promise<NumberPlan> {
  const declared = declaredCodes(table, rules.declarableCodes);
  const plan: NumberPlan = {
    decimal: rules.decimal,
    earlierDecimal: remembered.decimal,
    // Semicolons go with the continental spelling.
    mayGroupDigits: table.head.delimiter === ";" ? [...columns] : [],
    declaredCodes: [...new Set([...declared, ...(remembered.codes ?? [])])],
    givenCodes: request.na ?? [],
    stripsAffixes: rules.stripsAffixes,
    readsTruthValues: rules.readsTruthValues,
    fillCodes: rules.fillCodes,
  };
  const inHundreds = new Set<number>();
  const doubtful = new Map<number, string>();
  let seen = 0;
  await table.peek((rows) => {
    for (; seen < rows.length && !plan.decimal; seen++) {
      const { cells, numbers } = rows[seen];
      for (const column of columns) {
        if (numbers?.[column] !== undefined) continue;
        const cell = plan.stripsAffixes ? splitAffixes(cells[column] ?? "").number : (cells[column] ?? "");
        const shown = decimalShownBy(cell);
        if (shown === "either") doubtful.set(column, cell);
        else plan.decimal ??= shown;
        if (HUNDREDS.test(cell)) inHundreds.add(column);
      }
    }
    plan.mayGroupDigits = [...new Set([...plan.mayGroupDigits, ...inHundreds])];
    return (
      plan.decimal !== undefined ||
      [...doubtful].every(([column, cell]) => presumedDecimal(plan, cell, column))
    );
  });
  return plan;
}
