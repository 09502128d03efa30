import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import type { Row } from "../../data/index.ts";
import { MAX_SERIES } from "../contract/request.ts";
import { Group } from "./group.ts";
import { type GroupState, newGroup } from "./group-state.ts";
import type { History } from "./history.ts";
import { splitRow } from "./one-response.ts";
import { Replay, replayNotices } from "./replay.ts";
import type { SeriesContext } from "./series.ts";

/** A group, and what this run has seen of it. */
interface GroupInRun {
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
  /** For each value of `by` one member, or one for each response if each keeps its own rows. */
  readonly #members = new Map<string | null, GroupInRun[]>();
  #hasReported = false;

  /** @param resumed the groups that the last run saved. */
  constructor(context: SeriesContext, resumed: GroupState[], history: History | undefined) {
    this.#context = context;
    this.#history = history;
    for (const state of resumed) this.#add(state);
    if (context.settings.by === null) this.#named(null);
    // Their p-values are simulated while the rows are read.
    for (const { stretches } of resumed.flatMap(({ series }) => series)) {
      for (const { training, monitor } of stretches) {
        void context.thresholds.distribution(training.rows, monitor.coefficients.length - 1);
      }
    }
  }

  /** In the order of their first rows. */
  get groups(): Group[] {
    return [...this.#members.values()].flat().map(({ group }) => group);
  }

  /** Adds any of these groups that are new, although none of their rows has come yet. */
  expect(names: (string | null)[]): void {
    for (const name of names) this.#named(name);
  }

  async take(rows: Row[]): Promise<void> {
    let members: GroupInRun[] | undefined;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      if (members === undefined || row.group !== rows[at - 1].group) members = this.#named(row.group);
      const training = this.#context.splitsRows
        ? this.#giveToEach(members, row)
        : this.#give(members[0], row);
      if (training !== undefined) await training;
    }
  }

  takeFaults(faults: Fault[]): void {
    for (const { group: name, problem, isUndated } of faults) {
      const recount = this.#countOnce();
      for (const { group } of this.#named(name)) {
        if (isUndated) group.drop(problem, "a missing date", null);
        else group.halt(problem, null);
      }
      recount();
    }
  }

  /**
   * Says what became of the rows that came again, once the input has ended.
   *
   * @param isHoldingNew whether new rows were held back for the next run.
   */
  finish(isHoldingNew: boolean): void {
    const members = [...this.#members.values()].flat();
    const replays = members.flatMap(({ replay }) => replay ?? []);
    for (const replay of replays) replay.catchUp();
    this.#report(replays);
    const hasNewRows = members.some(({ replay, hasRows }) => (replay ? replay.hasNewRows : hasRows));
    if (replays.length > 0 && !hasNewRows && !isHoldingNew)
      this.#context.notices.add({ kind: "no-new-rows" });
  }

  #give(member: GroupInRun, row: Row): Promise<unknown> | undefined {
    if (this.#context.append) member.group.clock.continueKeys(row);
    const mayBeOld = member.replay !== undefined || !member.hasRows;
    return mayBeOld && !this.#isNew(member, row) ? undefined : member.group.take(row);
  }

  async #giveToEach(members: GroupInRun[], row: Row): Promise<void> {
    const [rowOf, recount] = [splitRow(this.#context, row), this.#countOnce()];
    for (const [response, member] of members.entries()) {
      const training = this.#give(member, rowOf(response));
      if (training !== undefined) await training;
    }
    recount();
  }

  /** A row that several responses leave out is still one row. Call the function that this gives once they all have it. */
  #countOnce(): () => void {
    const { leftOut } = this.#context;
    const { dropped, pastHorizon, unknownCategory } = leftOut;
    return () => {
      leftOut.dropped = Math.min(leftOut.dropped, dropped + 1);
      leftOut.pastHorizon = Math.min(leftOut.pastHorizon, pastHorizon + 1);
      leftOut.unknownCategory = Math.min(leftOut.unknownCategory, unknownCategory + 1);
    };
  }

  #isNew(member: GroupInRun, row: Row): boolean {
    const { replay, group } = member;
    const isNew = replay?.isNew(row) ?? true;
    if (!member.hasRows) group.reconsider(row);
    member.hasRows = true;
    if (!isNew) this.#history?.keep(group, row);
    // A lone group need not wait for the end of the input, which for a stream may never come.
    else if (replay && row.group === null && !this.#hasReported && !this.#context.splitsRows)
      this.#report([replay]);
    return isNew;
  }

  #report(replays: Replay[]): void {
    if (this.#hasReported) return;
    this.#hasReported = true;
    if (replays.some(({ isWhole }) => !isWhole)) this.#history?.lacksEarlierRows();
    replayNotices(replays, this.#context).forEach(this.#context.notices.add);
  }

  #named(name: string | null): GroupInRun[] {
    const known = this.#members.get(name);
    if (known) return known;
    const { responses, settings, splitsRows } = this.#context;
    if ((this.#members.size + 1) * responses.length > MAX_SERIES) {
      throw new InputError(
        `'by' ${quoted(settings.by ?? "")} gives more than the limit of ${MAX_SERIES} series; is it the column of groups?`,
      );
    }
    if (!splitsRows) this.#add(newGroup(name, null, responses.length, settings.restart));
    else for (const response of responses.keys()) this.#add(newGroup(name, response, 1, settings.restart));
    return this.#named(name);
  }

  #add(state: GroupState): void {
    const [context, history] = [this.#context, this.#history];
    const group = new Group(context, state);
    if (history) group.onUsed = (row) => history.keep(group, row);
    const replay = state.seen ? new Replay(context, group, state.seen) : undefined;
    const member = { group, replay, hasRows: false };
    const namesakes = this.#members.get(state.name);
    if (namesakes) namesakes.push(member);
    else this.#members.set(state.name, [member]);
  }
}
