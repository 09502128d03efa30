// Rows that a resumed analysis gets again. Dates tell which those are. Without dates the input must start
// with all the rows seen, or the user must say that none of it was.
import { InputError } from "../../base/errors.ts";
import { counted, quoted } from "../../base/wording.ts";
import { formatLabel, isOrdered, type Row } from "../../data/index.ts";
import { digestRow, noteGap, recognise, type Seen } from "../rows/seen.ts";
import { emptySpan, enclosing, extend, type Span } from "../rows/span.ts";
import type { Context } from "./context.ts";
import type { GroupState } from "./group-state.ts";

type Recognition = ReturnType<typeof recognise>;

/** Follows one group's input up to its first new row. */
export class Replay {
  /** The old rows, by what they turned out to be. */
  readonly found: Record<Recognition, Span> = {
    same: emptySpan(),
    revised: emptySpan(),
    late: emptySpan(),
    unknown: emptySpan(),
  };
  /** Whether the input held all the rows seen, unchanged. Known once it has caught up. */
  isWhole = false;
  /** Whether it ran from the first row seen to the last, and yet differed. */
  isChanged = false;
  hasNewRows = false;
  readonly group: GroupState;
  /** The last row seen before this run. */
  readonly lastKey: number;
  readonly #context: Context;
  readonly #seen: Seen;
  readonly #append: boolean;
  /** Rows without dates are keyed by their count, which in a file of new rows starts again. */
  readonly #offset: number;
  readonly #replayed = { firstKey: Number.NaN, lastKey: Number.NaN, digest: 0 };
  #hasCaughtUp = false;

  constructor(context: Context, group: GroupState, seen: Seen, append: boolean) {
    this.#context = context;
    this.group = group;
    this.#seen = seen;
    this.lastKey = seen.lastKey;
    this.#append = append;
    this.#offset =
      append && !isOrdered(context.index.kind) ? Math.max(seen.lastKey, group.counter.lastKey) : 0;
  }

  /** Gives the row its key among all the group's rows, and tells whether it comes after those seen. */
  isNew(row: Row): boolean {
    const { index, inputName } = this.#context;
    if (this.#offset > 0) {
      row.key += this.#offset;
      if (index.kind === "row") row.label = row.key;
    }
    if (row.key > this.lastKey) {
      if (!this.hasNewRows) this.#meetNewRow(row);
      return true;
    }
    if (this.#append) {
      const [label, last] = [row.label, this.lastKey].map((each) => formatLabel(index.kind, each));
      throw new InputError(
        `'append' declares every row new, but ${inputName}, line ${row.line} is labelled ${label}, which is not after ${last}`,
      );
    }
    if (row.problem !== null) return false;
    extend(this.found[recognise(this.#seen, row)], row);
    const replayed = this.#replayed;
    if (Number.isNaN(replayed.firstKey)) replayed.firstKey = row.key;
    replayed.lastKey = row.key;
    replayed.digest = digestRow(replayed.digest, row);
    return false;
  }

  /** Judges the old rows: at the first new one, or else at the end of the input. */
  catchUp(): void {
    if (this.#hasCaughtUp) return;
    this.#hasCaughtUp = true;
    const { index, inputName } = this.#context;
    const [seen, replayed, { name }] = [this.#seen, this.#replayed, this.group];
    const spansAll = replayed.firstKey === seen.firstKey && replayed.lastKey === seen.lastKey;
    this.isWhole = spansAll && replayed.digest === seen.digest;
    this.isChanged = spansAll && !this.isWhole;
    const isAbsent = name !== null && Number.isNaN(replayed.firstKey) && !this.hasNewRows;
    if (this.isWhole || isAbsent) return;

    const input = name === null ? inputName : `${quoted(name)} in ${inputName}`;
    if (!isOrdered(index.kind) && this.#offset === 0) {
      throw new InputError(
        `${input} has no dates and does not start with the rows already seen; if every row is new, add 'append'`,
      );
    }
    // A counter that starts again in each file, as R's and pandas' do, makes new rows look like old ones.
    if (index.kind === "number" && replayed.firstKey === seen.firstKey && seen.firstKey <= 1) {
      const isPartOfSeen = replayed.lastKey < seen.lastKey && this.found.same.rows === this.oldRows;
      if (isPartOfSeen && !this.hasNewRows) return;
      throw new InputError(
        `${input} counts from ${seen.firstKey} but does not start with the rows already seen; for files of new rows, start a state with 'index: none' and add 'append'`,
      );
    }
  }

  get oldRows(): number {
    return Object.values(this.found).reduce((all, { rows }) => all + rows, 0);
  }

  #meetNewRow({ key }: Row): void {
    const { group } = this;
    this.hasNewRows = true;
    this.catchUp();
    if (this.#replayed.lastKey === this.lastKey) {
      // Whatever was dropped after the last row used comes again too, and is counted anew.
      group.counter = { rows: group.lastNumber, lastKey: this.lastKey };
    } else if (group.clock === null || group.clock.unevenUpTo !== null) {
      // The spacing cannot show that a file was left out, but if one turns up it will fall in here.
      noteGap(this.#seen, this.lastKey, key);
    }
  }
}

/** What became of the old rows of these groups, which have all caught up. */
export function replayNotices(replays: Replay[], { index, inputName }: Context): string[] {
  const show = (label: string | number | null): string => formatLabel(index.kind, label ?? "");
  /** How many such rows there are, and where. */
  const describe = (among: Replay[], ...kinds: Recognition[]): { rows: number; text: string } => {
    const spansOf = ({ found }: Replay): Span[] => kinds.map((kind) => found[kind]);
    const { rows, from, to } = enclosing(among.flatMap(spansOf));
    const [first, ...others] = among.filter((each) => spansOf(each).some((span) => span.rows > 0));
    const more = others.length > 0 ? ` and ${counted(others.length, "more group")}` : "";
    const groups = typeof first?.group.name === "string" ? `, in ${quoted(first.group.name)}${more}` : "";
    const period = from === to ? show(from) : `${show(from)} to ${show(to)}`;
    return { rows, text: `${counted(rows, "row")} (${period}${groups})` };
  };
  const partial = replays.filter(({ isWhole, isChanged }) => !isWhole && !isChanged);
  const [late, revised] = [describe(replays, "late"), describe(replays, "revised")];
  const unknown = describe(partial, "unknown");
  const skipped = describe(replays, "same", "revised", "unknown").rows - unknown.rows;
  const isUnexplained = ({ isChanged, found }: Replay): boolean =>
    isChanged && found.late.rows + found.revised.rows === 0;
  const changed = `${inputName} has changed in rows already seen`;
  const after =
    replays.length === 1 && isOrdered(index.kind) ? `; continuing after ${show(replays[0].lastKey)}` : "";
  return [
    late.rows > 0 &&
      `${inputName} has ${late.text} that no earlier run had, but later rows have been taken since; a monitor cannot go back, so what comes this late is left out. To include it, start a new state from all the rows`,
    revised.rows > 0 &&
      `${changed}, with revised values in ${revised.text}; the monitor keeps the earlier ones`,
    revised.rows === 0 && replays.some(isUnexplained) && `${changed}; the monitor keeps their earlier values`,
    unknown.rows > 0 &&
      `skipped ${unknown.text} within the period already monitored; the state does not reach back far enough to compare them`,
    skipped > 0 && `skipped ${counted(skipped, "row")} already seen${after}`,
  ].filter((notice) => notice !== false);
}
