import { checkHeld, type Observations, type Row } from "../../data/index.ts";
import type { PassPlan } from "../panel/context.ts";
import type { Notices } from "../panel/notices.ts";
import type { AnalysisState } from "../state/state.ts";
import { openStoppable } from "./stoppable.ts";

/** Reads the rows for the names of their groups. With `hold` they are kept, for an input that cannot be read again. */
async function surveyGroups(
  rows: Observations["rows"],
  hold: boolean,
): Promise<{ names: Set<string | null>; batches: Row[][] }> {
  const names = new Set<string | null>();
  const batches: Row[][] = [];
  let count = 0;
  for await (const batch of rows) {
    for (const { group } of batch) names.add(group);
    if (!hold || batch.length === 0) continue;
    batches.push(batch);
    count += batch.length;
    checkHeld("'joint' on a stream without 'groups'", count, batch[0].values.length);
  }
  return { names, batches };
}

/**
 * Fixes the number of series that `joint` allows for, which every threshold needs, and gives the rows to take.
 * Once a monitor has been trained the number stands. Until then it comes from `groups`, or else the groups are
 * counted: by a first reading of a file, and by holding the rows of a stream.
 */
export async function settleJoint(
  plan: PassPlan,
  { rows, responses }: Observations,
  resumed: AnalysisState | null,
  notices: Notices,
): Promise<AsyncIterable<Row[]> | Row[][]> {
  const { source, request, settings, thresholds } = plan;
  if (!settings.joint || typeof settings.critical === "number") return rows;
  if (resumed?.groups.some(({ series }) => series.some(({ stretches }) => stretches.length > 0))) {
    thresholds.jointSeries = resumed.jointSeries;
    return rows;
  }
  if (settings.by === null || settings.groups !== null) {
    thresholds.jointSeries = (settings.groups ?? 1) * responses.length;
    return rows;
  }
  if (source.live) notices.add({ kind: "counting-groups" });
  const hold = source.live || request.join?.live === true;
  const ignore = (): void => {};
  const quiet = {
    notify: ignore,
    onUndated: ignore,
    onGroupError: ignore,
    conventions: resumed?.conventions,
  };
  const { names, batches } = await surveyGroups(hold ? rows : (await openStoppable(plan, quiet)).rows, hold);
  for (const { name } of resumed?.groups ?? []) names.add(name);
  thresholds.jointSeries = Math.max(names.size, 1) * responses.length;
  return hold ? batches : rows;
}
