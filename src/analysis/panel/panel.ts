import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import type { Row } from "../../data/index.ts";
import { MAX_SERIES } from "../contract/request.ts";
import { Group } from "./group.ts";
import { type GroupState, newGroup } from "./group-state.ts";
import type { History } from "./history.ts";
import { Replay, replayNotices } from "./replay.ts";
import type { SeriesContext } from "./series.ts";

interface Member {
  group: Group;
  /** For a group that an earlier run has seen rows of. */
  replay: Replay | undefined;
  /** Whether this run has had a row of it. */
  hasRows: boolean;
}

/** A row that the reader could not give: one without a date, or one after which no more of its group come. */
export interface Fault {
  group: string | null;
  problem: string;
  isUndated: boolean;
}

/** A map of groups, which takes rows in any order that has each group's own in order. Without `by` it has one. */
export class Panel {
  readonly #context: SeriesContext;
  readonly #history: History | undefined;
  readonly #members = new Map<string | null, Member>();
  #hasReported = false;

  /** @param resumed the groups that the last run saved. */
  constructor(context: SeriesContext, resumed: GroupState[], history: History | undefined) {
    this.#context = context;
    this.#history = history;
    for (const state of resumed) this.#add(state);
    if (context.settings.by === null) this.#member(null);
    // Their p-values are simulated while the rows are read.
    for (const { training, monitor } of resumed
      .flatMap(({ series }) => series)
      .flatMap(({ stretches }) => stretches)) {
      void context.thresholds.distribution(training.rows, monitor.coefficients.length - 1);
    }
  }

  /** In the order of their first rows. */
  get groups(): Group[] {
    return [...this.#members.values()].map(({ group }) => group);
  }

  async take(rows: Row[]): Promise<void> {
    let member: Member | undefined;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      if (member === undefined || row.group !== rows[at - 1].group) member = this.#member(row.group);
      if (this.#context.append) member.group.clock.continueKeys(row);
      if (member.replay !== undefined || !member.hasRows) {
        if (!this.#isNew(member, row)) continue;
      }
      const training = member.group.take(row);
      if (training !== undefined) await training;
    }
  }

  takeFaults(faults: Fault[]): void {
    for (const { group: name, problem, isUndated } of faults) {
      const { group } = this.#member(name);
      if (isUndated) group.drop(problem, "a missing date", null);
      else group.halt(problem, null);
    }
  }

  /** Says what became of the rows that came again, once the input has ended. */
  finish(): void {
    const members = [...this.#members.values()];
    const replays = members.flatMap(({ replay }) => replay ?? []);
    for (const replay of replays) replay.catchUp();
    this.#report(replays);
    const hasNewRows = members.some(({ replay, hasRows }) => (replay ? replay.hasNewRows : hasRows));
    if (replays.length > 0 && !hasNewRows) this.#context.notices.add({ kind: "no-new-rows" });
  }

  #isNew(member: Member, row: Row): boolean {
    const { replay, group } = member;
    const isNew = replay?.isNew(row) ?? true;
    if (!member.hasRows) group.reconsider(row);
    member.hasRows = true;
    if (!isNew) this.#history?.keep(group, row);
    // A lone group need not wait for the end of the input, which for a stream may never come.
    else if (replay && row.group === null && !this.#hasReported) this.#report([replay]);
    return isNew;
  }

  #report(replays: Replay[]): void {
    if (this.#hasReported) return;
    this.#hasReported = true;
    if (replays.some(({ isWhole }) => !isWhole)) this.#history?.lacksEarlierRows();
    replayNotices(replays, this.#context).forEach(this.#context.notices.add);
  }

  #member(name: string | null): Member {
    const { responses, settings } = this.#context;
    // The name is copied because a slice of the input would keep its whole chunk in memory.
    return this.#members.get(name) ?? this.#add(newGroup(structuredClone(name), responses, settings.restart));
  }

  #add(state: GroupState): Member {
    const context = this.#context;
    if ((this.#members.size + 1) * context.responses.length > MAX_SERIES) {
      throw new InputError(
        `'by' ${quoted(context.settings.by ?? "")} gives more than the limit of ${MAX_SERIES} series; is it the column of groups?`,
      );
    }
    const history = this.#history;
    const group = new Group(context, state);
    if (history) group.onUsed = (row) => history.keep(group, row);
    const replay = state.seen ? new Replay(context, group, state.seen) : undefined;
    const member = { group, replay, hasRows: false };
    this.#members.set(state.name, member);
    return member;
  }
}
