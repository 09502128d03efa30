import type { Observations, Row } from "../../data/index.ts";
import { dropsMissing, type PassPlan, splitsRows } from "../panel/context.ts";
import type { Notices } from "../panel/notices.ts";
import type { Fault } from "../panel/panel.ts";
import { type AnalysisState, checkSameData, checkSameSplit } from "../state/state.ts";
import { HoldBack } from "./hold-back.ts";
import { settleJoint } from "./joint.ts";
import { regroup } from "./regroup.ts";
import { openStoppable } from "./stoppable.ts";

export interface Input {
  observations: Observations;
  /** Each group's rows are in order. */
  batches: AsyncIterable<Row[]> | Row[][];
  /** The reader runs ahead, so the faults that it finds wait here until the rows before them have been given. */
  takeFaults(): Fault[];
  /** Where the last times are left for the next run. */
  holdBack: HoldBack | undefined;
}

/**
 * Opens the table, and checks it against the state that is resumed.
 *
 * @throws InputError if the two do not match.
 */
export async function openInput(
  plan: PassPlan,
  resumed: AnalysisState | null,
  notices: Notices,
): Promise<Input> {
  const { source, request, settings, host } = plan;
  const holdBack = HoldBack.for(plan, resumed, notices);
  const faults: Fault[] = [];
  // In a panel, a missing date that may not be dropped is a fault of its group like any other bad date.
  const takesUndated = settings.by === null || dropsMissing(request);
  const observations = await openStoppable(plan, {
    notify: notices.notify,
    holdBack: holdBack?.stage,
    conventions: resumed?.conventions,
    onUndated: takesUndated
      ? (problem, group) => faults.push({ group, problem, isUndated: true })
      : undefined,
    onGroupError: (group, problem) => faults.push({ group, problem, isUndated: false }),
  });
  if (host.state && resumed) {
    checkSameData(resumed, observations, host.state.name);
    checkSameSplit(resumed, splitsRows(request, observations.responses), host.state.name);
  }
  const rows = await settleJoint(plan, observations, resumed, notices);

  // Regrouping would delay a stream, and a trace keeps the order of the input.
  let isRegrouping = settings.by !== null && !source.live && !host.onTrace;
  async function* regrouped(): AsyncGenerator<Row[]> {
    yield* regroup(rows);
    isRegrouping = false;
  }
  return {
    observations,
    holdBack,
    batches: isRegrouping ? regrouped() : rows,
    takeFaults: () => (isRegrouping ? [] : faults.splice(0)),
  };
}
