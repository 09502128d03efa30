import type { IndexKind } from "../../data/index.ts";
import { chooseLags } from "../../monitor/settings.ts";
import type { AnalysisSettings } from "../contract/request.ts";
import type {
  MonitoredSeries,
  ResultSettings,
  SeriesResult,
  StretchResult,
} from "../contract/result-types.ts";
import { isMonitored } from "../contract/result-types.ts";
import { nameCoefficients } from "../design/model.ts";
import type { Context } from "../panel/context.ts";
import { type Series, type SeriesState, type Stretch, showResult } from "../panel/series.ts";
import { unpack } from "../rows/held-rows.ts";
import { showSpan, spanning } from "../rows/span.ts";
import { diagnose } from "./advice.ts";

async function showStretch(context: Context, series: Series, stretch: Stretch): Promise<StretchResult> {
  const { kind } = context.index;
  const { monitor, training, monitoring } = stretch;
  const { names } = series.buildModel(stretch);
  const distribution = await context.thresholds.distribution(training.rows, names.length);
  return {
    training: showSpan(kind, training),
    monitoring: showSpan(kind, monitoring),
    coefficients: nameCoefficients(names, monitor.coefficients),
    diagnostics: diagnose(context.settings, series, stretch),
    results: monitor.results.map((result) => {
      const { value, bound } = distribution.pValue(result.detector, result.residuals, result.statistic);
      return Object.assign(showResult(kind, result), { pValue: value, pValueBound: bound });
    }),
  };
}

function showUnmonitored(
  kind: IndexKind,
  { unfit, waiting, stretches }: SeriesState,
  factors: number,
): MonitoredSeries["unmonitored"] {
  const spans = [...unfit];
  if (waiting?.count) {
    const reason = `training again, with ${waiting.count} of ${stretches[0].training.rows} rows so far`;
    spans.push({ ...spanning(unpack(waiting, factors)), reason });
  }
  return spans.map((span) => ({ ...showSpan(kind, span), reason: span.reason }));
}

/** For a series that has been trained. */
export async function showSeries(context: Context, series: Series): Promise<MonitoredSeries> {
  const stretches: StretchResult[] = [];
  for (const stretch of series.state.stretches) stretches.push(await showStretch(context, series, stretch));
  const [first, ...restarts] = stretches;
  const unmonitored = showUnmonitored(context.index.kind, series.state, context.settings.factor.length);
  const { response, group } = series.name;
  return { response, group, ...first, restarts, unmonitored };
}

export function showSettings(
  settings: AnalysisSettings,
  { robust, jointSeries }: { robust: boolean; jointSeries: number | null },
  series: SeriesResult[],
): ResultSettings {
  const { subtract, gamma, alpha, horizon, critical, variance, fit, clip, transform, by, restart } = settings;
  const lags = new Set(
    series.filter(isMonitored).map(({ training }) => chooseLags(settings, training.rows, 1)),
  );
  return {
    subtract,
    gamma,
    alpha: typeof critical === "number" ? null : alpha,
    horizon,
    critical,
    variance,
    lags: lags.size === 1 ? [...lags][0] : null,
    fit,
    clip,
    robust,
    transform,
    by,
    joint: jointSeries === null ? null : { series: jointSeries },
    restart,
  };
}
