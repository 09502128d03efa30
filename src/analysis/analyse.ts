// The way through an analysis. Each folder beside this file needs only those before it:
// contract → rows → design → panel → state → input → results.
import { OutOfOrder, type Source } from "../data/index.ts";
import type { Analysis, AnalysisHost } from "./contract/host.ts";
import { type AnalysisRequest, checkRequest } from "./contract/request.ts";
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
import { type AnalysisState, saveState } from "./state/state.ts";

/**
 * From bytes to alarms: reads the table, trains on each series' first rows and monitors the rest.
 * Rows are streamed, so memory grows with the series and not the rows, unless those must be sorted or kept.
 *
 * @throws InputError for a bad request or bad data, and if no series can be monitored.
 */
export async function analyse(
  source: Source,
  request: AnalysisRequest,
  host: AnalysisHost,
): Promise<Analysis> {
  const settings = checkRequest(request);
  const thresholds = new ThresholdCache(settings, host.simulateNullDistribution);
  const plan = { source, request, settings, thresholds, host };
  try {
    return await runPass({ ...plan, sort: false });
  } catch (error) {
    if (source.live || !(error instanceof OutOfOrder)) throw error;
    return await runPass({ ...plan, sort: true });
  }
}

/** One reading of the input, from its first row to the analysis. */
async function runPass(plan: PassPlan): Promise<Analysis> {
  const { source, request, settings, host } = plan;
  const notices = new Notices(
    (notice, times) => wordNotice(notice, times, settings, source.name),
    source.live ? host.live?.onNotice : undefined,
  );
  adviseOnRequest(request).forEach(notices.add);

  const resumed = await restore(plan);
  const { observations, batches, takeFaults } = await openInput(plan, resumed, notices);
  const context = buildContext(plan, observations, notices);
  const progress = new Progress(plan, context, () => save());
  const history = History.for(request, host);
  const panel = new Panel({ ...context, ...progress.listener }, resumed?.groups ?? [], history);
  const save = (): string => saveState(context, observations, panel.groups);

  // For each row: `Panel` skips it if it was seen before, its `Group` places it in time,
  // and each `Series` makes its regressors and monitors it.
  for await (const batch of batches) {
    progress.beginBatch();
    await panel.take(batch);
    panel.takeFaults(takeFaults());
    progress.endBatch(panel);
  }
  panel.takeFaults(takeFaults());
  panel.finish();

  return { ...(await conclude(plan, context, panel, history, observations.unmatched)), save };
}

/** What the last run saved, if there was one. */
async function restore({ host: { state }, settings }: PassPlan): Promise<AnalysisState | null> {
  if (typeof state?.text !== "string") return null;
  const { restoreState } = await import("./state/saved-state.ts");
  return restoreState(state.text, state.name, settings);
}
