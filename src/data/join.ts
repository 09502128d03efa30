import { InputError } from "../base/errors.ts";
import { counted } from "../base/wording.ts";
import { PERIODS, periodStart } from "./dates.ts";
import { duplicate } from "./order.ts";
import { formatLabel, isDated, type RowIndex } from "./row-index.ts";
import type { Row } from "./rows.ts";
import { checkHeld, mapBatches, type Notify } from "./source.ts";

export interface JoinSide {
  name: string;
  index: RowIndex;
  rows: AsyncIterable<Row[]>;
}

export interface Join {
  main: JoinSide;
  other: JoinSide;
  /** The values that the other table supplies. */
  slots: number[];
  /** Whether a row lies within `from` and `to`, outside which nothing is missed. */
  inWindow(row: Row): boolean;
  /** Filled in once the last row has gone by. */
  unmatched: { file: number; join: number };
}

/** What two rows must share to match. 1983-02 matches 1983-02-28, since monthly data is dated either way. */
function matchKey({ main, other }: Join): (row: Row) => string | number {
  const kinds = [main.index.kind, other.index.kind];
  const unlabelled = [main, other].find((side) => side.index.kind === "row");
  if (unlabelled) {
    throw new InputError(
      `'join' needs dates, and ${unlabelled.name} shows none; see 'index' and 'joinIndex'`,
    );
  }
  if (kinds[0] === kinds[1]) return (row) => row.label;
  const coarser = PERIODS.find((period) => kinds.includes(period));
  if (coarser && kinds.every(isDated)) return (row) => periodStart(row.key, coarser);
  throw mismatch(main, other);
}

function mismatch(main: JoinSide, other: JoinSide): InputError {
  return new InputError(
    `'join' cannot match ${main.name}, which has a row for each ${main.index.kind}, with ${other.name}, which has one for each ${other.index.kind}; 'section' and 'joinSection' pick other tables`,
  );
}

/** The main table's rows that have a partner, with its values filled in. */
export async function* joinRows(join: Join, notify: Notify): AsyncGenerator<Row[]> {
  const { main, other, slots, unmatched } = join;
  const keyOf = matchKey(join);
  const repeated = (side: JoinSide, one: Row, another: Row): InputError =>
    one.label === another.label ? duplicate(side.name, side.index, one, another) : mismatch(main, other);

  const partners = new Map<string | number, { row: Row; takenBy: Row | null }>();
  for await (const batch of other.rows) {
    for (const row of batch) {
      const earlier = partners.get(keyOf(row));
      if (earlier) throw repeated(other, earlier.row, row);
      partners.set(keyOf(row), { row, takenBy: null });
    }
    checkHeld("join", partners.size, batch[0].values.length);
  }

  let firstAlone: Row | undefined;
  let matched = 0;
  yield* mapBatches(main.rows, (row) => {
    const partner = partners.get(keyOf(row));
    if (partner === undefined) {
      firstAlone ??= row;
      unmatched.file++;
      return null;
    }
    if (partner.takenBy) throw repeated(main, partner.takenBy, row);
    partner.takenBy = row;
    matched++;
    for (const slot of slots) row.values[slot] = partner.row.values[slot];
    row.problem ??= partner.row.problem;
    return row;
  });

  const spare = [...partners.values()].filter(({ row, takenBy }) => takenBy === null && join.inWindow(row));
  unmatched.join = spare.length;
  if (matched === 0 && firstAlone)
    throw new InputError(`'join': ${main.name} and ${other.name} have no date in common`);
  const report = (side: JoinSide, count: number, first: Row | undefined): void => {
    if (first === undefined) return;
    const label = formatLabel(side.index.kind, first.label);
    notify(`'join' left out ${counted(count, "unmatched row")} of ${side.name}, the first at ${label}`);
  };
  report(main, unmatched.file, firstAlone);
  report(other, unmatched.join, spare[0]?.row);
}
