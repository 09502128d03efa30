import type { DuplicatePolicy } from "../choices.ts";
import type { TableConventions } from "../conventions.ts";
import type { RawTable } from "../header/table.ts";
import type { TablePlan } from "../plan.ts";
import type { Notify } from "../source.ts";
import { indexOf, type RowIndex } from "../time/row-index.ts";
import { type GroupErrorHandler, Groups } from "./groups.ts";
import { Levels } from "./levels.ts";
import { ValueReader } from "./values.ts";

export interface ReadListener {
  notify: Notify;
  /** Takes the rows that lack a date, which are otherwise refused. */
  onUndated?(problem: string, group: string | null): void;
  /** With `by`: takes a fault of one group's rows, after which no more of them come. Otherwise it is thrown. */
  onGroupError?: GroupErrorHandler;
}

/** A table that is being read by its plan: what every stage shares. */
export interface TableReading extends ReadListener {
  table: RawTable;
  plan: TablePlan;
  index: RowIndex;
  values: ValueReader;
  groups: Groups;
  levels: Levels;
  duplicates: DuplicatePolicy;
}

export function startReading(
  table: RawTable,
  plan: TablePlan,
  remembered: TableConventions,
  { notify, onUndated, onGroupError }: ReadListener,
): TableReading {
  return {
    table,
    plan,
    index: indexOf(table.head.columns, plan.labels),
    values: new ValueReader(table, plan.numbers, notify),
    groups: new Groups(plan, remembered.groups ?? [], onGroupError),
    duplicates: plan.combining.policy,
    levels: new Levels(plan.mergesLevels, remembered.levels),
    notify,
    onUndated,
  };
}

/** What the next run of a job must remember of the rows so far. */
export function conventionsOf(
  { plan, index, values, groups, levels }: TableReading,
  remembered: TableConventions,
): TableConventions {
  return {
    index: index.names,
    kind: index.kind,
    timeEncoding: index.timeEncoding,
    dateOrder: index.dateOrder ?? remembered.dateOrder,
    localDays: index.localDays,
    easternMidnights: index.easternMidnights,
    weeks: index.weeks,
    decimal: values.decimal ?? remembered.decimal,
    codes: plan.numbers.declaredCodes,
    levels: levels.spellings,
    groups: groups.conventions(),
  };
}
