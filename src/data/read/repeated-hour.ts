// Where summer time ends, a clock without a zone goes through one hour twice.

import { formatDate, HOUR } from "../time/periods.ts";
import { isRepeatedHour } from "../time/zones.ts";
import type { TableReading } from "./reading.ts";
import type { GroupedRow } from "./row.ts";

/** The keys of the second pass lie in this many milliseconds before the next hour, which keeps them in order. */
const SQUEEZED = 500;

/** Tells the second pass of such an hour from a duplicate or a row out of order, in one group's rows. */
export class RepeatedHours {
  #last = Number.NEGATIVE_INFINITY;
  /** Whether `#hour` has begun again. */
  #isAgain = false;
  /** The last time before the hour that `#last` lies in. */
  #before = Number.NEGATIVE_INFINITY;
  #hour = Number.NEGATIVE_INFINITY;
  #hasDuplicates = false;
  readonly #combines: boolean;

  /** @param combines whether rows may share a time, so that a second one shows little. */
  constructor(combines: boolean) {
    this.#combines = combines;
  }

  /** Takes the next time as written, and gives its key. */
  keyOf(time: number): number {
    const last = this.#last;
    this.#last = time;
    if (time >= this.#hour + HOUR || time < this.#hour) {
      this.#hour = Math.floor(time / HOUR) * HOUR;
      this.#before = last;
      this.#isAgain = false;
    } else if (time <= last && !this.#isAgain) {
      if (this.#beginsAgain(time === last)) this.#isAgain = true;
      else this.#hasDuplicates = true;
    }
    const hour = this.#hour;
    return this.#isAgain ? hour + HOUR - SQUEEZED * (1 - (time - hour) / HOUR) : time;
  }

  #beginsAgain(isSameTime: boolean): boolean {
    // Rows that run newest first, or a day apart, do not come to the hour from the one before.
    const leadsIn = this.#before < this.#hour && this.#before >= this.#hour - HOUR;
    // A job's file may start within the hour.
    const isFirst = this.#before === Number.NEGATIVE_INFINITY && !this.#combines;
    const isLikely = (leadsIn || isFirst) && !(isSameTime && this.#hasDuplicates);
    return isLikely && isRepeatedHour(this.#hour);
  }
}

export function sayRepeated({ table, notify }: TableReading, row: GroupedRow): void {
  const hour = formatDate(Math.floor(row.written / HOUR) * HOUR, "day");
  notify(`${table.name} has the hour from ${hour} twice, as summer time ends; it is read as two hours`);
}

/** Gives the rows of each hour's second pass keys of their own. */
export async function* splitRepeatedHours(
  batches: AsyncIterable<GroupedRow[]>,
  reading: TableReading,
): AsyncGenerator<GroupedRow[]> {
  const clocks: RepeatedHours[] = [];
  let hasSaid = false;
  for await (const batch of batches) {
    for (const row of batch) {
      clocks[row.groupNumber] ??= new RepeatedHours(reading.duplicates !== "error");
      const key = clocks[row.groupNumber].keyOf(row.key);
      if (key === row.key) continue;
      row.key = key;
      if (!hasSaid) sayRepeated(reading, row);
      hasSaid = true;
    }
    yield batch;
  }
}
