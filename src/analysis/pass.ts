// One reading of the input, from its first row to the analysis.
import { counted } from "../base/wording.ts";
import {
  type Observations,
  openObservations,
  type ReadContext,
  type Row,
  type Source,
} from "../data/index.ts";
import { adviseOnCount, adviseOnThreshold, liveDiagnostics } from "./advice.ts";
import type { Analysis, AnalysisHost } from "./analyse.ts";
import type { Context } from "./context.ts";
import { failureNotices, findFailure, refuseAll } from "./failures.ts";
import { History } from "./history.ts";
import { stoppable, surveyGroups, untilStopped } from "./input.ts";
import { Notices } from "./notices.ts";
import { Panel } from "./panel.ts";
import type { AnalysisRequest, AnalysisSettings } from "./request.ts";
import { showSeries, showSettings } from "./result.ts";
import { type FailedSeries, isMonitored, type SeriesResult } from "./result-types.ts";
import { RECENT_ROWS } from "./seen.ts";
import { findSegments } from "./segments.ts";
import type { Series } from "./series.ts";
import { enclosing, showSpan } from "./span.ts";
import { type AnalysisState, checkSameData, saveState } from "./state.ts";
import type { Thresholds } from "./thresholds.ts";
import { TRACE_HEADER, TraceText } from "./trace-file.ts";
import { buildTimeline, buildTraces } from "./traces.ts";

export interface PassPlan {
  source: Source;
  request: AnalysisRequest;
  settings: AnalysisSettings;
  thresholds: Thresholds;
  host: AnalysisHost;
  /** Hold all rows and sort them, as a file needs that was found out of order. */
  sort: boolean;
}

/** A fault that the reader found in one group's rows. */
type Fault = (panel: Panel) => void;

export async function runPass(plan: PassPlan): Promise<Analysis> {
  const { source, request, settings, thresholds, host } = plan;
  const live = source.live ? host.live : undefined;
  const notices = new Notices(live?.onNotice);
  for (const option of ["alpha", "joint"] as const) {
    if (typeof settings.critical === "number" && request[option]) {
      notices.say(`'${option}' has no effect when 'critical' is a number`);
    }
  }
  const { state } = host;
  const resumed =
    typeof state?.text === "string"
      ? await (await import("./saved-state.ts")).restoreState(state.text, state.name, settings)
      : null;

  // The reader runs up to a batch ahead, so what it finds waits until the rows before have been taken.
  const faults: Fault[] = [];
  const observations = await openInput(plan, {
    notify: notices.say,
    conventions: resumed?.conventions,
    onUndated: (problem, group) =>
      faults.push((panel) => panel.group(group).drop(problem, "a missing date", null)),
    onGroupError: (group, problem) => faults.push((panel) => panel.group(group).halt(problem, null)),
  });
  if (state && resumed) checkSameData(resumed, observations, state.name);
  const rows = await settleJoint(plan, observations, resumed, notices);

  const trace = host.onTrace && new TraceText(observations.index.kind);
  const tellDiagnostics = live && liveDiagnostics(live.onNotice);
  const context = buildContext(plan, observations, notices, {
    tellDiagnostics,
    onAlarm: live?.onAlarm,
    onMonitored: trace?.add,
  });
  const history =
    host.keepRows || request.segments ? new History(settings.by !== null && !request.segments) : undefined;
  const panel = new Panel(context, {
    resumed: resumed?.groups ?? [],
    append: request.append === true,
    history,
  });
  const save = (): string => saveState(context, observations, panel.groups);
  // The p-values of a resumed analysis are simulated while its rows are read.
  for (const { stretches } of resumed?.groups.flatMap(({ series }) => series) ?? []) {
    for (const { training, monitor } of stretches)
      void thresholds.distribution(training.rows, monitor.coefficients.length - 1);
  }

  let isBusy = false;
  const lone = settings.by === null ? panel.group(null) : undefined;
  host.onTrace?.(TRACE_HEADER);
  for await (const batch of rows) {
    isBusy = true;
    await panel.take(batch);
    if (trace) host.onTrace?.(trace.drain());
    for (const fault of faults.splice(0)) fault(panel);
    if (lone?.hasFailed)
      throw refuseAll(lone.series.map((each) => findFailure(context, lone, each, true) as FailedSeries));
    if (tellDiagnostics) lone?.series.forEach(tellDiagnostics);
    isBusy = false;
    live?.onRows?.(() => (isBusy ? null : save()));
  }
  for (const fault of faults) fault(panel);
  panel.finish();
  return { ...(await conclude(plan, context, panel, history, observations.unmatched)), save };
}

async function openInput(
  { source, request, settings, host: { stop }, sort }: PassPlan,
  context: Omit<ReadContext, "sort">,
): Promise<Observations> {
  const join = request.join && stoppable(request.join, stop);
  const observations = await openObservations(
    stoppable(source, stop),
    { ...request, x: settings.x, join },
    { ...context, sort },
  );
  if (source.live && stop) observations.rows = untilStopped(observations.rows, stop);
  return observations;
}

/**
 * Fixes the number of series that `joint` allows for, which every threshold needs, and gives the rows to take.
 * Once a monitor has been trained the number stands. Until then it comes from `groups`, or else the groups are
 * counted: by a first reading of a file, and by holding the rows of a stream.
 */
async function settleJoint(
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
  if (source.live) {
    notices.say(
      "'joint' must count the groups first, so alarms come when the input ends; 'groups' gives their number in advance",
    );
  }
  const hold = source.live || request.join?.live === true;
  const ignore = (): void => {};
  const quiet = {
    notify: ignore,
    onUndated: ignore,
    onGroupError: ignore,
    conventions: resumed?.conventions,
  };
  const { names, batches } = await surveyGroups(hold ? rows : (await openInput(plan, quiet)).rows, hold);
  for (const { name } of resumed?.groups ?? []) names.add(name);
  thresholds.jointSeries = Math.max(names.size, 1) * responses.length;
  return hold ? batches : rows;
}

function buildContext(
  { source, request, settings, thresholds, host }: PassPlan,
  { responses, index }: Observations,
  notices: Notices,
  {
    tellDiagnostics,
    ...listeners
  }: Pick<Context, "onAlarm" | "onMonitored"> & { tellDiagnostics?(series: Series): void },
): Context {
  let hasAdvised = false;
  return {
    settings,
    responses,
    index,
    inputName: source.name,
    thresholds,
    notices,
    dropsMissing: request.missing === "drop",
    recentRows: host.state ? RECENT_ROWS[settings.by === null ? "single" : "panel"] : 0,
    leftOut: { dropped: 0, firstDropped: "", pastHorizon: 0, unknownCategory: 0 },
    onTrained(series, rows) {
      tellDiagnostics?.(series);
      if (hasAdvised) return;
      const onCount =
        settings.by === null && adviseOnCount(settings, responses.length, thresholds.jointSeries);
      const onThreshold = adviseOnThreshold(settings, rows);
      for (const advice of [onCount, onThreshold]) if (advice) notices.say(advice);
      hasAdvised = onThreshold !== null;
    },
    ...listeners,
  };
}

async function conclude(
  { request, settings, thresholds, host }: PassPlan,
  context: Context,
  { groups }: Panel,
  history: History | undefined,
  unmatched: Observations["unmatched"],
): Promise<Omit<Analysis, "save">> {
  const { notices, index } = context;
  const { firstDropped, ...leftOut } = context.leftOut;
  const mayGoOn = host.state !== undefined || host.stop?.aborted === true;
  const members = groups.flatMap((group) => group.series.map((series) => ({ group, series })));
  const results: SeriesResult[] = [];
  for (const { group, series } of members) {
    const result = findFailure(context, group, series, mayGoOn) ?? (await showSeries(context, series));
    const rows = request.segments && history?.rowsOf(group);
    if (rows && isMonitored(result)) result.segments = findSegments(context, series, rows);
    results.push(result);
  }

  failureNotices(results).forEach(notices.say);
  const onCount = settings.by !== null && adviseOnCount(settings, results.length, thresholds.jointSeries);
  if (onCount) notices.say(onCount);
  if (leftOut.dropped > 0) {
    notices.say(
      `dropped ${counted(leftOut.dropped, "row")} with a missing value; the first is ${firstDropped}`,
    );
  }
  const monitored = members.filter((_, at) => isMonitored(results[at])).map(({ group }) => group.state);
  const [training, monitoring] = (["training", "monitoring"] as const).map((period) =>
    showSpan(index.kind, enclosing([...new Set(monitored)].map((group) => group[period]))),
  );
  return {
    result: {
      settings: showSettings(
        settings,
        { robust: request.robust === true, jointSeries: thresholds.jointSeries },
        results,
      ),
      data: { training, monitoring, ...leftOut, unmatched },
      series: results,
    },
    notices: notices.close(),
    labels: index.kind,
    timelines: () =>
      members.map(({ group, series }, at) =>
        buildTimeline(group.state, isMonitored(results[at]) ? series.state.stretches : []),
      ),
    traces(at) {
      const rows = isMonitored(results[at]) && history?.rowsOf(members[at].group);
      return rows ? buildTraces(settings, members[at].series, rows) : null;
    },
  };
}
