// Rows that a resumed analysis gets again. Dates tell which those are. Without dates the input must start
// with all the rows seen, or the user must say that none of it was.
import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { formatLabel, isOrdered, type Row } from "../../data/index.ts";
import type { Notice, OldRows } from "../contract/notices.ts";
import { digestRow, noteGap, recognise, type Seen } from "../rows/seen.ts";
import { emptySpan, enclosing, enclosingByGroup, extend, type Span } from "../rows/span.ts";
import type { Context } from "./context.ts";
import type { Group } from "./group.ts";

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
  readonly group: Group;
  /** The last row seen before this run. */
  readonly lastKey: number;
  readonly #context: Context;
  readonly #seen: Seen;
  readonly #replayed = { firstKey: Number.NaN, lastKey: Number.NaN, digest: 0 };
  #hasCaughtUp = false;

  constructor(context: Context, group: Group, seen: Seen) {
    this.#context = context;
    this.group = group;
    this.#seen = seen;
    this.lastKey = group.clock.state.latest?.key ?? seen.firstKey;
  }

  /** Whether the row comes after those seen. */
  isNew(row: Row): boolean {
    const { index, inputName, append } = this.#context;
    if (row.key > this.lastKey) {
      if (!this.hasNewRows) this.#meetNewRow(row);
      return true;
    }
    if (append) {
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
    const { index, inputName, append } = this.#context;
    const [seen, replayed, { name }] = [this.#seen, this.#replayed, this.group.state];
    const spansAll = replayed.firstKey === seen.firstKey && replayed.lastKey === this.lastKey;
    this.isWhole = spansAll && replayed.digest === seen.digest;
    this.isChanged = spansAll && !this.isWhole;
    const isAbsent = name !== null && Number.isNaN(replayed.firstKey) && !this.hasNewRows;
    if (this.isWhole || isAbsent) return;

    const input = name === null ? inputName : `${quoted(name)} in ${inputName}`;
    if (!isOrdered(index.kind) && !append) {
      throw new InputError(
        `${input} has no dates and does not start with the rows already seen; if every row is new, add 'append'`,
      );
    }
    // A counter that starts again in each file, as R's and pandas' do, makes new rows look like old ones.
    if (index.kind === "number" && replayed.firstKey === seen.firstKey && seen.firstKey <= 1) {
      const isPartOfSeen = replayed.lastKey < this.lastKey && this.found.same.rows === this.oldRows;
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
    const { clock } = this.group;
    this.hasNewRows = true;
    this.catchUp();
    if (this.#replayed.lastKey === this.lastKey || key < clock.state.counted.key) {
      // Whatever was dropped after the last row used comes again too, and is counted anew.
      clock.rewind();
    } else if (!clock.isEven) {
      // The spacing cannot show that a file was left out, but if one turns up it will fall in here.
      noteGap(this.#seen, this.lastKey, key);
    }
  }
}

/** What became of the old rows of these groups, which have all caught up. */
export function replayNotices(replays: Replay[], { index }: Context): Notice[] {
  const show = (label: string | number | null): string => formatLabel(index.kind, label ?? "");
  const gather = (among: Replay[], ...kinds: Recognition[]): OldRows => {
    const spans = among.map(({ group, found }): [string | null, Span] => [
      group.state.name,
      enclosing(kinds.map((kind) => found[kind])),
    ]);
    const { rows, from, to } = enclosingByGroup(spans);
    const groups = new Set(spans.flatMap(([name, span]) => (span.rows > 0 && name !== null ? name : [])));
    return { rows, from: show(from), to: show(to), groups: [...groups] };
  };
  const [late, revised] = [gather(replays, "late"), gather(replays, "revised")];
  const partial = replays.filter(({ isWhole, isChanged }) => !isWhole && !isChanged);
  const tooOld = gather(partial, "unknown");
  const skipped = gather(replays, "same", "revised", "unknown").rows - tooOld.rows;
  const isUnexplained = ({ isChanged, found }: Replay): boolean =>
    isChanged && found.late.rows + found.revised.rows === 0;
  const last = replays.length === 1 && isOrdered(index.kind) ? show(replays[0].lastKey) : null;

  const notices: Notice[] = [];
  if (late.rows > 0) notices.push({ kind: "late", old: late });
  if (revised.rows > 0) notices.push({ kind: "revised", old: revised });
  else if (replays.some(isUnexplained)) notices.push({ kind: "changed" });
  if (tooOld.rows > 0) notices.push({ kind: "too-old", old: tooOld });
  if (skipped > 0) notices.push({ kind: "skipped", rows: skipped, last });
  return notices;
}
