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

export interface PanelOptions {
  /** The groups of the state that is resumed. */
  resumed: GroupState[];
  append: boolean;
  history: History | undefined;
}

/** A map of groups, which takes rows in any order that has each group's own in order. Without `by` it has one. */
export class Panel {
  readonly #context: SeriesContext;
  readonly #options: PanelOptions;
  readonly #members = new Map<string | null, Member>();
  #hasReported = false;

  constructor(context: SeriesContext, options: PanelOptions) {
    this.#context = context;
    this.#options = options;
    for (const state of options.resumed) this.#add(state);
    if (context.settings.by === null) this.group(null);
  }

  /** In the order of their first rows. */
  get groups(): Group[] {
    return [...this.#members.values()].map(({ group }) => group);
  }

  group(name: string | null): Group {
    return this.#member(name).group;
  }

  async take(rows: Row[]): Promise<void> {
    let member: Member | undefined;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      if (member === undefined || row.group !== rows[at - 1].group) member = this.#member(row.group);
      if (member.replay !== undefined || !member.hasRows) {
        if (!this.#isNew(member, row)) continue;
      }
      const training = member.group.take(row);
      if (training !== undefined) await training;
    }
  }

  /** Says what became of the rows that came again, once the input has ended. */
  finish(): void {
    const members = [...this.#members.values()];
    const replays = members.flatMap(({ replay }) => replay ?? []);
    for (const replay of replays) replay.catchUp();
    this.#report(replays);
    const hasNewRows = members.some(({ replay, hasRows }) => (replay ? replay.hasNewRows : hasRows));
    if (replays.length > 0 && !hasNewRows)
      this.#context.notices.say(`${this.#context.inputName} has no new rows`);
  }

  #isNew(member: Member, row: Row): boolean {
    const { replay, group } = member;
    const isNew = replay?.isNew(row) ?? true;
    if (!member.hasRows) group.reconsider(row);
    member.hasRows = true;
    if (!isNew) this.#options.history?.keep(group, row);
    // A lone group need not wait for the end of the input, which for a stream may never come.
    else if (replay && row.group === null && !this.#hasReported) this.#report([replay]);
    return isNew;
  }

  #report(replays: Replay[]): void {
    if (this.#hasReported) return;
    this.#hasReported = true;
    if (replays.some(({ isWhole }) => !isWhole)) this.#options.history?.lacksEarlierRows();
    replayNotices(replays, this.#context).forEach(this.#context.notices.say);
  }

  #member(name: string | null): Member {
    // The name is copied because a slice of the input would keep its whole chunk in memory.
    return this.#members.get(name) ?? this.#add(newGroup(structuredClone(name), this.#context.responses));
  }

  #add(state: GroupState): Member {
    const context = this.#context;
    if ((this.#members.size + 1) * context.responses.length > MAX_SERIES) {
      throw new InputError(
        `'by' ${quoted(context.settings.by ?? "")} gives more than the limit of ${MAX_SERIES} series; is it the column of groups?`,
      );
    }
    const { append, history } = this.#options;
    const group = new Group(context, state);
    if (history) group.onUsed = (row) => history.keep(group, row);
    const replay = state.seen ? new Replay(context, state, state.seen, append) : undefined;
    const member = { group, replay, hasRows: false };
    this.#members.set(state.name, member);
    return member;
  }
}
