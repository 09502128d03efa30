// One reading of the input, from its first row to the analysis.
import type { Observations } from "../data/index.ts";
import type { Analysis } from "./contract/host.ts";
import type { FailedSeries } from "./contract/result-types.ts";
import { openInput } from "./input/input.ts";
import { settleJoint } from "./input/joint.ts";
import type { PassPlan } from "./input/plan.ts";
import { regroup } from "./input/regroup.ts";
import { History } from "./panel/history.ts";
import { Notices } from "./panel/notices.ts";
import { Panel } from "./panel/panel.ts";
import type { Series, SeriesContext } from "./panel/series.ts";
import { adviseOnCount, adviseOnThreshold, liveDiagnostics } from "./results/advice.ts";
import { conclude } from "./results/conclusion.ts";
import { findFailure, refuseAll } from "./results/failures.ts";
import { TRACE_HEADER, TraceText } from "./results/trace-file.ts";
import { RECENT_ROWS } from "./rows/seen.ts";
import { checkSameData, saveState } from "./state/state.ts";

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
      ? await (await import("./state/saved-state.ts")).restoreState(state.text, state.name, settings)
      : null;

  // The reader runs ahead, so what it finds waits until the rows before have been taken.
  const faults: Fault[] = [];
  const observations = await openInput(plan, {
    notify: notices.say,
    conventions: resumed?.conventions,
    // In a panel, a missing date that may not be dropped is a fault of its group like any other bad date.
    onUndated:
      settings.by !== null && request.missing !== "drop"
        ? undefined
        : (problem, group) =>
            faults.push((panel) => panel.group(group).drop(problem, "a missing date", null)),
    onGroupError: (group, problem) => faults.push((panel) => panel.group(group).halt(problem, null)),
  });
  if (state && resumed) checkSameData(resumed, observations, state.name);
  const rows = await settleJoint(plan, observations, resumed, notices);

  const trace = host.onTrace && new TraceText(observations.index.kind);
  const tellDiagnostics = live && liveDiagnostics(settings, live.onNotice);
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
  // A trace keeps the order of the input.
  const regroups = !lone && !source.live && !trace;
  for await (const batch of regroups ? regroup(rows) : rows) {
    isBusy = true;
    await panel.take(batch);
    if (trace) host.onTrace?.(trace.drain());
    if (!regroups) for (const fault of faults.splice(0)) fault(panel);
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

function buildContext(
  { source, request, settings, thresholds, host }: PassPlan,
  { responses, index }: Observations,
  notices: Notices,
  {
    tellDiagnostics,
    ...listeners
  }: Pick<SeriesContext, "onAlarm" | "onMonitored"> & { tellDiagnostics?(series: Series): void },
): SeriesContext {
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
