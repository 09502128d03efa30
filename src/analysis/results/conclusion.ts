import type { Observations } from "../../data/index.ts";
import { isRobust } from "../../monitor/settings.ts";
import type { Analysis } from "../contract/host.ts";
import { isMonitored, type SeriesResult } from "../contract/result-types.ts";
import type { Context, PassPlan } from "../panel/context.ts";
import type { History } from "../panel/history.ts";
import type { Panel } from "../panel/panel.ts";
import { enclosingByGroup, showSpan } from "../rows/span.ts";
import { adviseOnCount } from "./advice.ts";
import { failureNotices, showFailure } from "./failures.ts";
import { showSeries, showSettings } from "./result.ts";
import { findSegments } from "./segments.ts";
import { buildTimeline, buildTraces } from "./traces.ts";

/**
 * The analysis of a panel that has taken all its rows.
 *
 * @throws InputError if no series can be monitored.
 */
export async function conclude(
  { request, settings, thresholds, host }: PassPlan,
  context: Context,
  { groups }: Panel,
  history: History | undefined,
  unmatched: Observations["unmatched"],
): Promise<Omit<Analysis, "save">> {
  const { notices, index } = context;
  const { firstDropped, ...leftOut } = context.leftOut;
  const mayGoOn = host.state !== undefined || host.stop?.aborted === true || host.trainingSuffices === true;
  const members = groups.flatMap((group) => group.series.map((series) => ({ group, series })));
  const results: SeriesResult[] = [];
  for (const { group, series } of members) {
    const result = showFailure(context, group, series, mayGoOn) ?? (await showSeries(context, group, series));
    const rows = request.segments && history?.placeRows(context, group);
    if (rows && isMonitored(result)) result.segments = findSegments(context, series, rows);
    results.push(result);
    await context.pause();
  }

  failureNotices(results).forEach(notices.add);
  const onCount = settings.by !== null && adviseOnCount(results.length, thresholds.jointSeries);
  if (onCount) notices.add(onCount);
  if (leftOut.dropped > 0) notices.add({ kind: "dropped", rows: leftOut.dropped, first: firstDropped });
  const monitored = members.filter((_, at) => isMonitored(results[at])).map(({ group }) => group.state);
  const [training, monitoring] = (["training", "monitoring"] as const).map((period) =>
    showSpan(index.kind, enclosingByGroup(monitored.map((group) => [group.name, group[period]]))),
  );
  const rowsOf = (at: number) => isMonitored(results[at]) && history?.placeRows(context, members[at].group);
  return {
    result: {
      settings: showSettings(
        settings,
        { robust: isRobust(request.robust, context.settings.detector), jointSeries: thresholds.jointSeries },
        results,
      ),
      data: { training, monitoring, ...leftOut, unmatched },
      series: results,
    },
    notices: notices.close(),
    labels: index.kind,
    raisedAlarm: members.some(({ series }) => series.firstAlarm !== null),
    timelines: () =>
      members.map(({ group, series }, at) =>
        buildTimeline(group.state, isMonitored(results[at]) ? series.state.stretches : []),
      ),
    sample(at) {
      const [rows, { series }] = [rowsOf(at), members[at]];
      return rows ? series.buildModel(series.state.stretches[0]).sample(rows, []) : null;
    },
    traces(at) {
      const rows = rowsOf(at);
      return rows ? buildTraces(settings, members[at].series, rows) : null;
    },
  };
}
