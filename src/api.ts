// The functions that need a platform. `#platform` is Node's or the browser's, chosen when bundling.
import platform from "#platform";
import { type DeviceSurvey, surveyDevices } from "./engine/backends/devices.ts";
import { simulate } from "./engine/runs/simulate.ts";
import type { TableData } from "./library/in-memory.ts";
import type { StudyLikeOptions } from "./library/study-like.ts";
import type { MonitorTableOptions, MonitorTableResult } from "./library/table-options.ts";
import type { TrainingData } from "./monitor/training.ts";
import type { StudyOptions } from "./study/options.ts";
import { studyRun } from "./study/request.ts";
import { type StudyResult, studyResult } from "./study/results.ts";
import {
  simulateThresholds,
  type ThresholdRequest,
  type Thresholds,
} from "./thresholds/monitor-thresholds.ts";
import {
  type CriticalOptions,
  criticalRun,
  type PValueOptions,
  pValueRun,
  type TablesOptions,
  tablesRun,
} from "./thresholds/requests.ts";
import {
  type CriticalCell,
  criticalResult,
  type PValueCell,
  pValueResult,
  type SimulationResult,
} from "./thresholds/results.ts";

/**
 * Simulates the (1 − α) quantiles of sup D(t)/t^γ. All cells come from the same paths. Time grows
 * with the number of paths, and memory does not.
 *
 * @throws {InputError} For a value out of range, or settings that contradict each other.
 * @example
 * const { cells } = await criticalValues({ functional: "page", gamma: 0.25, alpha: [0.01, 0.05], train: 100 });
 * console.log(cells[0].value, cells[0].standardError);
 */
export async function criticalValues(options: CriticalOptions): Promise<SimulationResult<CriticalCell>> {
  return simulate(platform, criticalRun(options), criticalResult, options);
}

/**
 * Regenerates Tables 1 and 2 of Fremdt's paper: 60 cells, each beside the printed figure.
 *
 * @throws {InputError} For a count out of range.
 * @example
 * const { run, cells } = await paperTables({ method: "scan", signal: AbortSignal.timeout(60_000) });
 */
export async function paperTables(options: TablesOptions = {}): Promise<SimulationResult<CriticalCell>> {
  return simulate(platform, tablesRun(options), criticalResult, options);
}

/**
 * Simulates the chance of a statistic at least this large while nothing changes. A p-value that the
 * paths cannot resolve comes as an upper bound, never as 0.
 *
 * @throws {InputError} For a value out of range, or settings that contradict each other.
 * @example
 * const { cells } = await pValues({ functional: "page", gamma: 0.25, statistic: 2.6 });
 * console.log(cells[0].bound ? "p <" : "p =", cells[0].value);
 */
export async function pValues(options: PValueOptions): Promise<SimulationResult<PValueCell>> {
  return simulate(platform, pValueRun(options), pValueResult, options);
}

/**
 * Measures sizes, power and detection delays on simulated regressions: the paper's, or your own design.
 * With `like`, the series are like one in your table, and the monitor is the one that {@link monitorTable} would run.
 *
 * @throws {InputError} For a design that is not stationary, or otherwise impossible.
 * @example
 * const { cells } = await study({ train: 200, changeAt: 200, change: [0, 0.5], gamma: 0, alpha: 0.1 });
 * console.log(cells[0].detector, cells[0].delay?.median);
 */
export async function study(options: StudyOptions | StudyLikeOptions): Promise<StudyResult> {
  const run = isLike(options)
    ? (await import("./library/study-like.ts")).tableStudyRun(platform, options)
    : studyRun(platform, options);
  return simulate(platform, await run, studyResult, options);
}

function isLike(options: StudyOptions | StudyLikeOptions): options is StudyLikeOptions {
  return "like" in options && options.like !== undefined;
}

/**
 * Says which back ends work here, which one `auto` takes, and why any is passed over.
 *
 * @example
 * const { auto } = await devices(); // "gpu" or "cpu"
 */
export function devices(): Promise<DeviceSurvey> {
  return surveyDevices(platform);
}

/**
 * Simulates the critical values and p-values for a monitor of `data`. Only the data's size matters, so
 * one result serves every series of that size. It runs on the CPU with a fixed seed: a GPU changes nothing.
 *
 * @throws InputError for an impossible design or too few rows.
 * @example
 * const training = { y: flow.slice(0, 25) };
 * const thresholds = await monitorThresholds(training, { detector: "page", alpha: 0.05 });
 * const monitor = Monitor.train(training, thresholds);
 */
export function monitorThresholds(data: TrainingData, request: ThresholdRequest = {}): Promise<Thresholds> {
  return simulateThresholds(platform, data, request);
}

/**
 * Does all that `page-cusum monitor` does: reads a table, trains on each series' first rows and monitors the
 * rest. The manual's pages on monitoring, models and panels describe the options.
 *
 * @throws InputError for a bad option or bad data, and if no series can be monitored. One series among
 * several that cannot be has an `error` instead.
 * @example
 * const table = await readFile("examples/casualties.csv");
 * const options = { y: "casualties", by: "seat", transform: "log", season: true } as const;
 * const { series } = await monitorTable(table, { ...options, from: "1976", train: "1981-12" });
 * for (const each of series) console.log(each.group, each.error ?? each.results[0].label);
 */
export async function monitorTable(
  data: TableData,
  options: MonitorTableOptions = {},
): Promise<MonitorTableResult> {
  return (await import("./library/monitor-table.ts")).analyseTable(platform, data, options);
}
