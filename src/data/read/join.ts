import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import { checkHeld, mapBatches } from "../source.ts";
import { formatLabel, isDated } from "../time/kinds.ts";
import { PERIOD_WORDS, PERIODS, periodStart } from "../time/periods.ts";
import { weekHolding } from "../time/weeks.ts";
import { duplicateError } from "./duplicates.ts";
import type { TableReading } from "./reading.ts";
import type { GroupedRow } from "./row.ts";

export interface Join {
  main: TableReading;
  /** If it has the column `by`, each group joins its own rows of it. Otherwise all groups share them. */
  other: TableReading;
  /** Whether a row of the other table lies within `from` and `to`, outside which nothing is missed. */
  inWindow(row: GroupedRow): boolean;
  /** Filled in once the last row has gone by. */
  unmatched: { file: number; join: number };
}

type MatchKey = string | number;

/** What two rows must share to match. 1983-02 matches 1983-02-28, since monthly data is dated either way. */
function matchKey({ main, other }: Join): (reading: TableReading, row: GroupedRow) => MatchKey {
  const kinds = [main.index.kind, other.index.kind];
  const unlabelled = [main, other].find((reading) => reading.index.kind === "row");
  if (unlabelled) {
    throw new InputError(
      `'join' needs dates, and ${unlabelled.table.name} shows none; see 'index' and 'joinIndex'`,
    );
  }
  if (kinds[0] === kinds[1]) return (_, row) => (kinds[0] === "text" ? row.label : row.key);
  const coarser = PERIODS.find((period) => kinds.includes(period));
  // Which calendar year goes with 2019/20 is anyone's guess.
  if (coarser && main.index.time && other.index.time && !kinds.includes("fiscalYear")) {
    const weeks = main.index.weeks ?? other.index.weeks ?? "iso";
    return ({ index }, { key }) => {
      const time = index.time?.(key) ?? key;
      return coarser === "week" ? weekHolding(weeks, time) : periodStart(time, coarser);
    };
  }
  throw mismatch(main, other);
}

function mismatch(main: TableReading, other: TableReading): InputError {
  const [mine, theirs] = [main, other].map(({ index: { kind } }) =>
    isDated(kind) && kind !== "day" ? PERIOD_WORDS[kind].noun : kind,
  );
  return new InputError(
    `'join' cannot match ${main.table.name}, which has a row for each ${mine}, with ${other.table.name}, which has one for each ${theirs}; 'section' and 'joinSection' pick other tables`,
  );
}

/** The main table's rows that have a partner, with its values filled in. */
export async function* joinRows(
  join: Join,
  mainRows: AsyncIterable<GroupedRow[]>,
  otherRows: AsyncIterable<GroupedRow[]>,
): AsyncGenerator<GroupedRow[]> {
  const { main, other, unmatched } = join;
  const combines = main.duplicates !== "error";
  // The values and the categories that the other table supplies.
  const [slots, categories] = [main.plan.values, main.plan.factors].map((columns) =>
    [...columns.keys()].filter((at) => columns[at] < 0),
  );
  const keyOf = matchKey(join);
  const repeated = (
    reading: TableReading,
    one: Pick<GroupedRow, "line" | "label">,
    another: GroupedRow,
  ): null =>
    reading.groups.fail(
      another,
      one.label === another.label ? duplicateError(reading, one, another) : mismatch(main, other),
    );

  type Partner = { row: GroupedRow; takenBy: Pick<GroupedRow, "line" | "label" | "groupNumber"> | null };
  const partners = new Map<string | null, Map<MatchKey, Partner>>();
  let held = 0;
  for await (const batch of otherRows) {
    for (const row of batch) {
      const own = partners.get(row.group) ?? new Map<MatchKey, Partner>();
      partners.set(row.group, own);
      const earlier = own.get(keyOf(other, row))?.row;
      // Under 'duplicates', a row with a problem may share its time with a sound one, which is the one to use.
      if (earlier && !(combines && earlier.label === row.label)) repeated(other, earlier, row);
      else if (!earlier || row.problem === null) own.set(keyOf(other, row), { row, takenBy: null });
    }
    held += batch.length;
    checkHeld("'join'", held, batch[0].values.length);
  }
  const stopped = new Set(other.groups.all.filter((group) => group.hasFailed).map((group) => group.name));

  const latest: Partner["takenBy"][] = [];
  const latestKeys: MatchKey[] = [];
  let firstAlone: GroupedRow | undefined;
  yield* mapBatches(mainRows, (row) => {
    const { line, label, groupNumber } = row;
    if (stopped.has(row.group)) return null;
    const key = keyOf(main, row);
    const partner = (partners.get(null) ?? partners.get(row.group))?.get(key);
    if (partner === undefined) {
      firstAlone ??= row;
      unmatched.file++;
      return null;
    }
    if (row.problem === null || !combines) {
      const earlier = latestKeys[groupNumber] === key ? latest[groupNumber] : partner.takenBy;
      if (earlier?.groupNumber === groupNumber) {
        stopped.add(row.group);
        return repeated(main, earlier, row);
      }
      partner.takenBy = { line, label, groupNumber };
      latest[groupNumber] = partner.takenBy;
      latestKeys[groupNumber] = key;
    }
    for (const slot of slots) row.values[slot] = partner.row.values[slot];
    if (categories.length > 0)
      row.categories = row.categories.map((own, at) =>
        categories.includes(at) ? partner.row.categories[at] : own,
      );
    row.problem ??= partner.row.problem;
    row.cause ??= partner.row.cause;
    return row;
  });

  const spare = [...partners.values()]
    .flatMap((own) => [...own.values()])
    .filter(({ row, takenBy }) => takenBy === null && join.inWindow(row));
  unmatched.join = spare.length;
  for (const { name, number, hasFailed } of firstAlone ? main.groups.all : []) {
    if (hasFailed || stopped.has(name) || latest[number]) continue;
    main.groups.fail(
      { groupNumber: number },
      new InputError(`'join': ${main.table.name} and ${other.table.name} have no date in common`),
    );
  }
  const report = ({ table, index }: TableReading, count: number, first: GroupedRow | undefined): void => {
    if (first === undefined) return;
    main.notify(
      `'join' left out ${counted(count, "unmatched row")} of ${table.name}, the first at ${formatLabel(index.kind, first.label)}`,
    );
  };
  report(main, unmatched.file, firstAlone);
  report(other, unmatched.join, spare[0]?.row);
}
