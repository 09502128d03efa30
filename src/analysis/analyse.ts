// The way through an analysis. Each folder beside this file needs only those before it:
// contract → rows → design → panel → state → input → auto → results.
import { OutOfOrder, type Source } from "../data/index.ts";
import type { CompleteRequest } from "./auto/complete.ts";
import type { Analysis, AnalysisHost } from "./contract/host.ts";
import { checkRequest, isAuto, isPercent, type OpenRequest } from "./contract/request.ts";
import { openInput } from "./input/input.ts";
import { buildContext, type PassPlan } from "./panel/context.ts";
import { History } from "./panel/history.ts";
import { Notices } from "./panel/notices.ts";
import { Panel } from "./panel/panel.ts";
import { ThresholdCache } from "./panel/thresholds.ts";
import { adviseOnRequest } from "./results/advice.ts";
import { conclude } from "./results/conclusion.ts";
import { Progress } from "./results/progress.ts";
import { wordNotice } from "./results/sentences.ts";
import { withSavedOptions } from "./state/saved-options.ts";
import type { StoredState } from "./state/saved-state.ts";
import { type AnalysisState, saveState } from "./state/state.ts";

/**
 * From bytes to alarms: reads the table, trains on each series' first rows and monitors the rest.
 * Rows are streamed, so memory grows with the series and not the rows, unless those must be sorted or kept.
 *
 * @throws InputError for a bad request or bad data, and if no series can be monitored.
 */
export async function analyse(input: Source, given: OpenRequest, host: AnalysisHost): Promise<Analysis> {
  const stored = await readStoredState(host);
  const { source, request, choices } = await complete(input, given, host, stored);
  const settings = checkRequest(request);
  const thresholds = new ThresholdCache(settings, host.simulateNullDistribution);
  const plan = { source, request, settings, thresholds, host };
  const analysis = await runInOrder(plan, stored);
  if (choices) analysis.result.auto = choices;
  if (choices && isAuto(given) && analysis.raisedAlarm)
    await (await import("./auto/hindsight.ts")).questionAlarm(analysis, plan, given, runInOrder);
  return analysis;
}

/** Takes the rows as they come, or sorts them if they turn out not to be in the order of time. */
function runInOrder(plan: Omit<PassPlan, "sort">, stored: StoredState | null = null): Promise<Analysis> {
  return runPass({ ...plan, sort: false }, stored).catch(async (error) => {
    if (plan.source.live || !(error instanceof OutOfOrder)) throw error;
    // The first pass has moved the state on.
    return runPass({ ...plan, sort: true }, await readStoredState(plan.host));
  });
}

/** Fills in what the request leaves open: from the state if there is one, and otherwise from the rows. */
async function complete(
  source: Source,
  given: OpenRequest,
  host: AnalysisHost,
  stored: StoredState | null,
): Promise<CompleteRequest> {
  if (stored) return { source, request: withSavedOptions(given, stored) };
  const { y, train, auto } = given;
  if (y && train !== undefined && !isPercent(train) && !auto)
    return { source, request: { ...given, y, train } };
  return (await import("./auto/complete.ts")).completeRequest(source, given, host);
}

/** One reading of the input, from its first row to the analysis. */
async function runPass(plan: PassPlan, stored: StoredState | null): Promise<Analysis> {
  const { source, request, settings, host } = plan;
  const notices = new Notices(
    (notice, times) => wordNotice(notice, times, settings, source.name),
    source.live ? host.live?.onNotice : undefined,
  );
  adviseOnRequest(request).forEach(notices.add);

  const resumed = await restore(plan, stored);
  const { observations, batches, takeFaults, holdBack } = await openInput(plan, resumed, notices);
  const context = buildContext(plan, observations, notices);
  const progress = new Progress(plan, context, () => save());
  const history = History.for(request, host);
  const panel = new Panel({ ...context, ...progress.listener }, resumed?.groups ?? [], history);
  const save = (): string => saveState(request, context, observations, panel.groups, holdBack?.held ?? []);

  // For each row: `Panel` skips it if it was seen before, its `Group` places it in time,
  // and each `Series` makes its regressors and monitors it.
  for await (const batch of batches) {
    progress.beginBatch();
    panel.expect(holdBack?.takeNewGroups() ?? []);
    await panel.take(batch);
    panel.takeFaults(takeFaults());
    progress.endBatch(panel);
    await context.pause();
  }
  panel.expect(holdBack?.takeNewGroups() ?? []);
  panel.takeFaults(takeFaults());
  panel.finish(holdBack?.isHoldingNew === true);

  return { ...(await conclude(plan, context, panel, history, observations.unmatched)), save };
}

/** What the last run saved, if there was one. */
async function readStoredState({ state }: AnalysisHost): Promise<StoredState | null> {
  if (typeof state?.text !== "string") return null;
  return (await import("./state/saved-state.ts")).readState(state.text, state.name);
}

async function restore(
  { host, settings }: PassPlan,
  stored: StoredState | null,
): Promise<AnalysisState | null> {
  if (!stored || !host.state) return null;
  return (await import("./state/saved-state.ts")).restoreState(stored, host.state.name, settings);
}
