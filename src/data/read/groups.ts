import type { InputError } from "../../base/errors.ts";
import { detached, withoutZeroDecimals } from "../cells/cells.ts";
import type { GroupConventions } from "../conventions.ts";
import type { TablePlan } from "../plan.ts";
import type { GroupedRow } from "./row.ts";
import type { Streak, SubgroupSizes } from "./subgroups.ts";

/** What the stages know of one group's rows so far. Without `by`, the whole table is one group. */
export interface GroupSoFar {
  name: string | null;
  /** Its place among the groups. */
  number: number;
  /** Its rows so far, which numbers them where nothing else does. */
  rows: number;
  hasFailed: boolean;
  /** For each value: its unit so far, "" for none, or null before the first. */
  units: (string | null)[];
  /** Whether all of those are known to be none. */
  isUnitless: boolean;
  /** For each value, of this run and of earlier ones. */
  ranges: { low: number; high: number; count: number }[];
  earlierRanges: GroupConventions["ranges"];
  /** Under `duplicates: mean`. */
  sizes?: SubgroupSizes;
  earlierSize: number | undefined;
  /** Under `duplicates: sum`. */
  streak: Streak | undefined;
}

/** Values to fill in, 0 where a joined table supplies them. They are doubles from the start, which V8 then need never convert. */
export function blankValues(columns: readonly number[]): number[] {
  const values = [0.5];
  for (const [slot, column] of columns.entries()) values[slot] = column < 0 ? 0 : Number.NaN;
  return values;
}

export type GroupErrorHandler = (group: string, problem: string) => void;

/** The groups of a table, in the order in which they first appear. */
export class Groups {
  readonly all: GroupSoFar[] = [];
  readonly #byName = new Map<string | null, GroupSoFar>();
  /** For each whole number among the names, its first spelling: 7, 7.0 or 7.00. */
  readonly #spellings = new Map<string, string>();
  readonly #remembered: Map<string | null, GroupConventions>;
  readonly #slots: number;
  readonly #mergesNumbers: boolean;
  readonly #onError: GroupErrorHandler | undefined;

  constructor(
    { values, mergesLevels }: TablePlan,
    remembered: readonly GroupConventions[],
    onError: GroupErrorHandler | undefined,
  ) {
    this.#slots = values.length;
    this.#mergesNumbers = mergesLevels;
    this.#remembered = new Map(remembered.map((group) => [group.name, group]));
    this.#onError = onError;
    for (const { name } of remembered) this.#noteSpelling(name);
  }

  named(name: string | null): GroupSoFar {
    return this.#byName.get(name) ?? this.#respelled(name) ?? this.#add(name && detached(name));
  }

  of(row: GroupedRow): GroupSoFar {
    return this.all[row.groupNumber];
  }

  /**
   * Reports a fault of one group's rows, or throws it if there is nobody to tell. The stage that found it
   * stops the group's later rows. Earlier ones, which may still be on their way through the next stages, go on.
   */
  fail({ groupNumber }: Pick<GroupedRow, "groupNumber">, error: InputError): null {
    const group = this.all[groupNumber];
    if (group.name === null || this.#onError === undefined) throw error;
    if (!group.hasFailed) this.#onError(group.name, error.message);
    group.hasFailed = true;
    return null;
  }

  /** For the next run. Groups that this one did not see stay as they were. */
  conventions(): GroupConventions[] {
    const merged = new Map(this.#remembered);
    for (const { name, units, ranges, earlierRanges, sizes, earlierSize, streak } of this.all) {
      const widest = ranges.map(({ low, high, count }, slot): [number, number] | null => {
        const earlier = earlierRanges[slot] ?? null;
        return count === 0
          ? earlier
          : [Math.min(low, earlier?.[0] ?? low), Math.max(high, earlier?.[1] ?? high)];
      });
      merged.set(name, {
        name,
        units: [...units],
        ranges: widest,
        size: earlierSize ?? sizes?.typical,
        streak,
      });
    }
    return [...merged.values()];
  }

  /** The group 7, where this row writes 7.0, or the other way round. */
  #respelled(name: string | null): GroupSoFar | undefined {
    if (name === null || this.#remembered.has(name)) return undefined;
    const first = this.#spellings.get(withoutZeroDecimals(name));
    return first === undefined ? undefined : this.named(first);
  }

  #noteSpelling(name: string | null): void {
    const whole = withoutZeroDecimals(name ?? "");
    if (name && /^-?\d+$/.test(whole) && !this.#spellings.has(whole)) this.#spellings.set(whole, name);
  }

  #add(name: string | null): GroupSoFar {
    const earlier = this.#remembered.get(name);
    const group = {
      name,
      number: this.all.length,
      rows: 0,
      hasFailed: false,
      isUnitless: false,
      units: Array.from({ length: this.#slots }, (_, slot) => earlier?.units[slot] ?? null),
      ranges: Array.from({ length: this.#slots }, () => ({ low: Infinity, high: -Infinity, count: 0 })),
      earlierRanges: earlier?.ranges ?? [],
      earlierSize: earlier?.size,
      streak: earlier?.streak && ([...earlier.streak] as Streak),
    };
    this.all.push(group);
    this.#byName.set(name, group);
    if (this.#mergesNumbers) this.#noteSpelling(name);
    return group;
  }
}
