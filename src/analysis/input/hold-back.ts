// A daily job's last times may be unfinished: more rows of them may come, or revised values. So their rows
// stay in the state, as the file had them, and go on to the monitor only once enough later times have come.
import { InputError } from "../../base/errors.ts";
import { checkHeld, formatLabel, type IndexKind, isOrdered, type Row } from "../../data/index.ts";
import type { Notice } from "../contract/notices.ts";
import type { PassPlan } from "../panel/context.ts";
import type { Notices } from "../panel/notices.ts";
import { digestRow } from "../rows/seen.ts";
import type { HeldBack, HeldTime } from "../state/held-back.ts";
import type { AnalysisState } from "../state/state.ts";

/** One time of this run, and what the state held for it. */
interface Time {
  key: number;
  rows: Row[];
  held: HeldTime | undefined;
  /** Whether its rows may be only some of those of the time, and so further ones of `held`. */
  mayContinue: boolean;
  /** Whether the earlier runs had gone on to a later time. */
  wasClosed?: boolean;
}

interface GroupTimes {
  /** From the state, and later than any row of this run so far. */
  ahead: HeldTime[];
  /** Oldest first. */
  waiting: Time[];
  /** The last row that an earlier run used. Those up to it are not held. */
  lastUsed: number;
  hasRows: boolean;
}

/** So many different rows in the same order are the same rows again, and no coincidence. */
const TELLING_ROWS = 3;

const digestOf = (row: Row): number => digestRow(0, row);

/**
 * Where in the held rows these start again, or −1 if they are all new. Rows repeat by chance too, so a match
 * counts only if it is telling, if it has all the rows that a run brought, or if it ends a time that was closed.
 */
function findRepeat({ rows: held, runs }: HeldTime, rows: Row[], wasClosed = false): number {
  const [old, given] = [held.map(digestOf), rows.map(digestOf)];
  const different = new Set<number>();
  const tellingAt = given.findIndex((digest) => different.add(digest).size === TELLING_ROWS);
  return old.findIndex((_, start) => {
    const length = Math.min(old.length - start, given.length);
    const end = start + length;
    const isWholeRun = runs.includes(start) && (end === old.length || runs.includes(end));
    const endsClosed = wasClosed && start + given.length === old.length;
    if (!isWholeRun && !endsClosed && (tellingAt < 0 || tellingAt >= length)) return false;
    return given.every((digest, at) => at >= length || digest === old[start + at]);
  });
}

/** The rows of a time from both runs, and how this run's were taken. */
function merge(
  { rows, held, mayContinue, wasClosed }: Time,
  append: boolean,
): HeldTime & { use?: "added" | "repeated" | "replaced" } {
  if (held === undefined) return { rows, runs: [0] };
  if (rows.length === 0) return held;
  const start = append ? -1 : findRepeat(held, rows, wasClosed);
  // A time that was closed comes again whole if it is revised, and in part if some rows were late.
  const continues = mayContinue && (append || !wasClosed || rows.length < held.rows.length);
  if (!continues && start !== 0) return { rows, runs: [0], use: "replaced" };
  const added = start < 0 ? rows : rows.slice(held.rows.length - start);
  return {
    rows: held.rows.concat(added),
    runs: added.length > 0 ? [...held.runs, held.rows.length] : held.runs,
    use: start < 0 ? "added" : "repeated",
  };
}

/** Holds each group's last times back, and joins them with their rows in the next run. */
export class HoldBack {
  readonly #groups = new Map<string | null, GroupTimes>();
  readonly #newGroups: (string | null)[] = [];
  readonly #notices: Notices;
  readonly #combines: boolean;
  readonly #append: boolean;
  readonly #asked: number | undefined;
  #times = 0;
  #labels: IndexKind = "row";

  /** Undefined where nothing is or was held back. */
  static for(plan: PassPlan, resumed: AnalysisState | null, notices: Notices): HoldBack | undefined {
    const { request, settings, host } = plan;
    const holds = (request.holdBack ?? Number(settings.duplicates !== "error")) > 0;
    return host.state && (holds || resumed?.heldBack.length)
      ? new HoldBack(plan, resumed, notices)
      : undefined;
  }

  private constructor({ request, settings }: PassPlan, resumed: AnalysisState | null, notices: Notices) {
    this.#notices = notices;
    this.#combines = settings.duplicates !== "error";
    this.#append = request.append === true;
    this.#asked = request.holdBack;
    for (const { group, times } of resumed?.heldBack ?? []) this.#group(group).ahead = times;
    for (const { name, clock } of resumed?.groups ?? []) {
      const group = this.#group(name);
      group.lastUsed = Math.max(group.lastUsed, clock.latest?.key ?? -Infinity);
    }
  }

  /** The reader's stage: it gives each time's rows together, in one batch. */
  readonly stage = <R extends Row>(batches: AsyncIterable<R[]>, labels: IndexKind): AsyncIterable<R[]> => {
    this.#labels = labels;
    this.#times = this.#asked ?? Number(isOrdered(labels));
    if (this.#times > 0 && this.#append && !isOrdered(labels)) {
      throw new InputError("'holdBack' with 'append' needs dates, to tell which rows come again");
    }
    // Held rows go on only after a row of their group, whose other fields they then take.
    return this.#hold(batches) as AsyncIterable<R[]>;
  };

  /** The groups that the input has shown since the last call, in order. All their rows may still be held. */
  takeNewGroups(): (string | null)[] {
    return this.#newGroups.splice(0);
  }

  /** Whether this run has brought rows that are held. */
  get isHoldingNew(): boolean {
    return [...this.#groups.values()].some(({ waiting }) =>
      waiting.some((time) => merge(time, this.#append).rows.length > (time.held?.rows.length ?? 0)),
    );
  }

  /** For the state. */
  get held(): HeldBack[] {
    return [...this.#groups].flatMap(([group, { waiting, ahead }]) => {
      const times = [...waiting.map((time) => merge(time, this.#append)), ...ahead];
      return times.length > 0 ? { group, times } : [];
    });
  }

  async *#hold(batches: AsyncIterable<Row[]>): AsyncGenerator<Row[]> {
    for await (const batch of batches) {
      const ready: Row[] = [];
      for (const row of batch) this.#take(row, ready);
      yield ready;
    }
    const ready: Row[] = [];
    for (const group of this.#groups.values()) {
      this.#release(group, 0, ready);
      for (const time of group.waiting) this.#merge(time);
    }
    yield ready;
    this.#tellWhatIsHeld();
  }

  #take(row: Row, ready: Row[]): void {
    const group = this.#group(row.group);
    const { waiting, ahead } = group;
    const latest = waiting.at(-1);
    if (latest && latest.key === row.key) {
      checkHeld("one time under 'state'", latest.rows.push(row), row.values.length);
      return;
    }
    while (ahead.length > 0 && ahead[0].rows[0].key < row.key) {
      waiting.push({ key: ahead[0].rows[0].key, rows: [], held: ahead.shift(), mayContinue: false });
    }
    const held = ahead[0]?.rows[0].key === row.key ? ahead.shift() : undefined;
    // An input that has earlier times has all the rows of this one, unless it has only new rows.
    const mayContinue = this.#combines && (this.#append || !group.hasRows);
    waiting.push({ key: row.key, rows: [row], held, mayContinue, wasClosed: ahead.length > 0 });
    if (!group.hasRows) this.#newGroups.push(row.group);
    group.hasRows = true;
    this.#release(group, 1, ready);
  }

  /** Lets the oldest times go, but not the last `keep`. */
  #release({ waiting, ahead, lastUsed }: GroupTimes, keep: number, ready: Row[]): void {
    const model = waiting.at(-1)?.rows[0];
    while (
      waiting.length > keep &&
      (waiting.length + ahead.length > this.#times || waiting[0].key <= lastUsed)
    ) {
      const time = waiting.shift() as Time;
      for (const row of this.#merge(time)) ready.push(time.held ? { ...model, ...row } : row);
    }
  }

  /** Says how it took the rows of an open time, where it could have been otherwise. */
  #merge(time: Time): Row[] {
    if (time.held === undefined) return time.rows;
    const { rows, use } = merge(time, this.#append);
    // Revisions are what 'holdBack' is asked for, but one that loses rows may be a part of them.
    const isRevision = this.#asked !== undefined && rows.length >= time.held.rows.length;
    const mayBeOtherwise = time.mayContinue && !this.#append && (use === "added" || !time.wasClosed);
    const isNews = use === "replaced" ? !isRevision : mayBeOtherwise;
    if (use && isNews) {
      const kind = `open-time-${use}` as const;
      this.#notices.count(kind, () => ({ kind, ...this.#describe(rows[0]) }));
    }
    return rows;
  }

  #tellWhatIsHeld(): void {
    const { held } = this;
    if (held.length === 0) return;
    const { label } = this.#describe(held[0].times[0].rows[0]);
    const notice: Notice = {
      kind: "held-back",
      times: this.#asked ?? null,
      label: held.length === 1 ? label : null,
    };
    this.#notices.add(notice);
  }

  #describe({ label, group }: Row): { label: string; group: string | null } {
    return { label: formatLabel(this.#labels, label), group };
  }

  #group(name: string | null): GroupTimes {
    let group = this.#groups.get(name);
    if (group === undefined) {
      group = { ahead: [], waiting: [], lastUsed: -Infinity, hasRows: false };
      this.#groups.set(name, group);
    }
    return group;
  }
}
