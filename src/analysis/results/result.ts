import { chooseLags } from "../../monitor/settings.ts";
import { pValueOf } from "../../thresholds/monitor-thresholds.ts";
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
import type { Group } from "../panel/group.ts";
import { newRestart } from "../panel/restart.ts";
import { type Series, type Stretch, showResult } from "../panel/series.ts";
import { unpack } from "../rows/held-rows.ts";
import { showSpan, spanning } from "../rows/span.ts";

async function showStretch(context: Context, series: Series, stretch: Stretch): Promise<StretchResult> {
  const { kind } = context.index;
  const { monitor, training, monitoring } = stretch;
  const { names } = series.buildModel(stretch);
  const distribution = await context.thresholds.distribution(training.rows, names.length);
  const { sensitivity } = monitor;
  return {
    training: showSpan(kind, training),
    monitoring: showSpan(kind, monitoring),
    coefficients: nameCoefficients(names, monitor.coefficients),
    diagnostics: monitor.diagnostics,
    results: monitor.results.map((result, index) => {
      const { value, bound } = pValueOf(distribution, result);
      return Object.assign(showResult(kind, result), {
        criticalStandardError: context.thresholds.standardError(distribution, result, names.length),
        pValue: value,
        pValueBound: bound,
        sensitivity: sensitivity[index],
      });
    }),
  };
}

function showUnmonitored(
  { index, settings }: Context,
  { state }: Group,
  series: Series,
): MonitoredSeries["unmonitored"] {
  const { failures, trainingRows } = state.restarts[series.response] ?? newRestart();
  const spans = [...failures];
  if (trainingRows?.count) {
    const reason = `training again, with ${trainingRows.count} of ${state.training.rows} rows so far`;
    spans.push({ ...spanning(unpack(trainingRows, settings.factor.length)), reason });
  }
  return spans.map((span) => ({ ...showSpan(index.kind, span), reason: span.reason }));
}

/** For a series that has been trained. */
export async function showSeries(context: Context, group: Group, series: Series): Promise<MonitoredSeries> {
  const stretches: StretchResult[] = [];
  for (const stretch of series.state.stretches) stretches.push(await showStretch(context, series, stretch));
  const [first, ...restarts] = stretches;
  return { ...series.name, ...first, restarts, unmonitored: showUnmonitored(context, group, series) };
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
    gamma: settings.boundary === undefined ? gamma : Number.NaN,
    boundary: settings.boundary ?? null,
    alpha: typeof critical === "number" ? null : alpha,
    horizon,
    critical,
    variance,
    lags: lags.size === 1 ? [...lags][0] : null,
    cosines: settings.cosines,
    fit,
    clip,
    robust,
    transform,
    by,
    joint: jointSeries === null ? null : { series: jointSeries },
    restart,
  };
}
