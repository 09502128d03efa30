// A study of one's own file: its monitor, thresholds and regressors, with errors like its training residuals.
import { analyse } from "../../analysis/analyse.ts";
import type { OpenRequest } from "../../analysis/contract/request.ts";
import {
  isMonitored,
  type MonitoredSeries,
  type MonitorResult,
} from "../../analysis/contract/result-types.ts";
import { checkCount, checkFinite } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import type { Source } from "../../data/index.ts";
import type { Platform } from "../../engine/backends/platform.ts";
import type { SimulationOptions } from "../../engine/runs/options.ts";
import type { Run, StudyTask, Task } from "../../engine/runs/run.ts";
import { cellsOf } from "../../model/design.ts";
import { DETECTOR_DEFINITIONS } from "../../model/detectors.ts";
import { simulateNullDistribution } from "../../thresholds/null-distribution.ts";
import { listChanges, MAX_ROWS } from "../data-options.ts";
import { type DesignOptions, LIKE_DEFAULTS, type LikeStudyOptions, STUDY_DEFAULTS } from "../options.ts";
import { planStudy } from "../plan.ts";
import { checkCritical, startStudy } from "../request.ts";
import { fitErrors } from "./errors.ts";
import { extendRegressors } from "./regressors.ts";

export type LikeRequest = Omit<OpenRequest, "critical"> & LikeStudyOptions & SimulationOptions;

/** The options of `study` that the file takes the place of. */
const FROM_THE_FILE =
  "paper regressors garch errorVariance errors df phi errorAr errorMa errorGarch outliers noise".split(" ");

/** The options of `monitor` that are about more than one stretch of one series. */
const FOR_MANY = ["by", "joint", "groups", "restart"];

const ONE_SERIES = "'like' studies one series up to its first alarm";

function checkOptions(request: LikeRequest): void {
  const isGiven = (option: string): boolean => (Reflect.get(request, option) ?? false) !== false;
  const replaced = FROM_THE_FILE.find(isGiven);
  if (replaced) throw new InputError(`'like' takes the data from the table, so it contradicts '${replaced}'`);
  const stray = FOR_MANY.find(isGiven);
  if (stray) {
    throw new InputError(
      `${ONE_SERIES}, so it contradicts '${stray}'${stray === "by" ? "; choose a group with 'where'" : ""}`,
    );
  }
  if (request.horizon) checkCount("horizon", request.horizon, 1, MAX_ROWS);
}

/** The monitor that `monitor` ran, as the options of a study. */
function monitorOptions({ settings }: MonitorResult, { results }: MonitoredSeries): DesignOptions {
  const { gamma, boundary, alpha, fit, clip, variance, lags, cosines } = settings;
  return {
    detector: [...new Set(results.map((result) => result.detector))],
    residuals: [...new Set(results.map((result) => result.residuals))],
    ...(boundary === null ? { gamma } : { gamma: undefined, boundary }),
    alpha: alpha ?? undefined,
    fit,
    clip,
    variance,
    lags,
    cosines,
  };
}

/** An open end cannot be simulated. The file's own columns end with it, and its other terms can go on. */
function chooseHorizon(train: number, monitored: number, hasOwnColumns: boolean): number {
  const usual = STUDY_DEFAULTS.horizonRatio * train;
  const least = hasOwnColumns && monitored >= train ? monitored : usual;
  return Math.min(Math.max(monitored, least), Math.max(usual, LIKE_DEFAULTS.longestHorizon));
}

/** The changes asked for, in standard deviations. One number is a shift of the level. */
function standardChanges(
  { change, spreadChange }: LikeRequest,
  { results }: MonitoredSeries,
  sd: number,
): number[][] {
  if (change !== undefined)
    return listChanges(change).map((by) =>
      (by.length === 1 ? [by[0], 0] : by).map((move) => checkFinite("change", move) / sd),
    );
  if (spreadChange !== undefined) return [[0, 0]];
  const looksUp = results.some(({ detector }) => DETECTOR_DEFINITIONS[detector].directions.includes("up"));
  return LIKE_DEFAULTS.shifts.map((shift) => [looksUp ? shift : -shift, 0]);
}

export async function likeRun(
  platform: Platform,
  source: Source,
  request: LikeRequest,
  earlier?: Task,
): Promise<Run<StudyTask>> {
  checkOptions(request);
  const asked = request.critical === undefined ? undefined : checkCritical(request.critical);
  const analysis = await analyse(
    source,
    { ...request, critical: asked === "size-adjusted" ? undefined : asked },
    {
      simulateNullDistribution: (design) => simulateNullDistribution(platform, design, request),
      keepRows: true,
      trainingSuffices: true,
      stop: request.signal,
    },
  );
  request.signal?.throwIfAborted();
  const { result } = analysis;
  const [series, sample] = [result.series[0], analysis.sample(0)];
  if (result.series.length > 1)
    throw new InputError(`${ONE_SERIES}, not ${result.series.length}; give 'y' one column`);
  if (!isMonitored(series) || sample === null) throw new InputError(String(series.error));
  for (const notice of [...analysis.notices, ...(result.auto?.reasons ?? [])]) request.onNotice?.(notice);

  const { names, x, y } = sample;
  const [train, lags] = [series.training.rows, request.ar ?? 0];
  const { sd, ar, innovations } = fitErrors({ names, x: x.slice(0, train), y: y.slice(0, train) }, lags);

  const regressors = names.slice(0, names.length - lags);
  const ownColumns = request.x?.length ?? 0;
  const terms = (pattern: RegExp): number[] =>
    [...regressors.keys()].filter((at) => at >= ownColumns && pattern.test(names[at]));
  const roles = {
    trend: terms(/^trend$/)[0] ?? null,
    seasons: terms(/^(season|time|weekday|month|quarter)=/),
    harmonics: terms(/^cos\d+$/).map((cosine, index) => ({ cosine, sine: terms(/^sin\d+$/)[index] ?? null })),
  };
  const hasOwnColumns = ownColumns + (request.factor?.length ?? 0) > 0;
  const latest = Math.max(...[request.changeAt ?? []].flat(), 1);
  const usual = chooseHorizon(train, y.length - train, hasOwnColumns);
  const horizon =
    request.horizon ??
    (latest <= usual / 2 ? usual : Math.max(usual, latest + STUDY_DEFAULTS.horizonRatio * train));
  const rows = x.slice(0, train + horizon).map((row) => row.slice(0, regressors.length));

  // The study runs in units of the errors' standard deviation, whatever the response's units are.
  const design: DesignOptions = {
    ...monitorOptions(result, series),
    train,
    horizon,
    regressors: "none",
    given: extendRegressors(rows, train + horizon, roles),
    ar: request.ar,
    errorVariance: 1,
    errorAr: ar,
    innovations,
    spreadChange: request.spreadChange,
    diagnostics: request.diagnostics,
  };
  const changed = planStudy({
    ...design,
    changeAt: request.changeAt ?? 1,
    change: standardChanges(request, series, sd),
  });
  const unchanged = request.change === undefined ? [{ ...changed.experiments[0], change: null }] : [];
  // Diagnosing even a few replications would take longer than the rest, and `monitor` diagnoses the file itself.
  const monitor = changed.monitor?.diagnosed ? { ...changed.monitor, diagnosed: 0 } : changed.monitor;
  const plan = { monitor, experiments: [...unchanged, ...changed.experiments] };

  const thresholds = cellsOf(plan.experiments[0]).map(
    (cell) =>
      series.results.filter((each) => each.detector === cell.detector && each.residuals === cell.residuals)[0]
        .critical,
  );
  const critical = asked ?? result.settings.critical;
  const run = await startStudy(
    platform,
    plan,
    { ...request, critical },
    earlier,
    asked === "size-adjusted" ? undefined : thresholds,
  );
  const like = {
    response: series.response,
    transform: result.settings.transform,
    regressors,
    trainingRows: train,
    fileRows: y.length,
    sd,
    ar,
  };
  return { ...run, task: { ...run.task, like } };
}
