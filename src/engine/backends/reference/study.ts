// A study through the library's own `Monitor`. It is the reference for the kernels, and the only way
// for a study that they cannot run.
import { cellsOf, type Experiment, type Statistic, statisticsOf } from "../../../model/design.ts";
import { type Replication, replicator } from "../../../model/replication.ts";
import { DIAGNOSTIC_KINDS } from "../../../monitor/diagnostics/diagnostic.ts";
import { type DetectorResult, Monitor } from "../../../monitor/monitor.ts";
import type { MonitorOptions } from "../../../monitor/training.ts";
import { interpolated } from "../../../random/knots.ts";
import { binOf } from "../../jobs/histogram.ts";
import type { StudyJob } from "../../jobs/job.ts";
import { PEAK_BINS, peakUnit } from "../../jobs/layout.ts";
import { hasOldRules, UNDIAGNOSED } from "../../jobs/study.ts";

const NEVER = Number.MAX_VALUE;

function replicatorOf({ seed, monitor }: StudyJob, experiment: Experiment): (path: number) => Replication {
  // An exact quantile of Student's t takes as long as monitoring a hundred rows.
  return replicator(experiment, seed, monitor && interpolated);
}

/** Monitors until every detector has raised its alarm. Drift may show at any row, so a diagnosed monitor goes on. */
function monitorRows(
  job: StudyJob,
  experiment: Experiment,
  { y, x }: Replication,
  choice: Pick<MonitorOptions, "gamma" | "critical" | "diagnostics">,
): Monitor {
  const { train, horizon, lags, detectors, residuals, boundary, process } = experiment;
  const monitor = Monitor.train(
    { y: y.subarray(0, train), x: x.slice(0, train), ar: process?.ar },
    {
      ...job.monitor,
      detector: detectors,
      residuals,
      lags,
      boundary,
      // A boundary may need a horizon. Where only training is simulated, any will do.
      horizon: Math.max(horizon, 1),
      rules: hasOldRules(job) ? "1.1" : undefined,
      ...choice,
    },
  );
  let silent = choice.diagnostics ? Infinity : monitor.results.length;
  for (let row = train; row < y.length && silent > 0; row++) silent -= monitor.push(y[row], x[row]).length;
  return monitor;
}

/** Of several slopes this finds the first, which is the one that a change moves. */
function resultOf(results: DetectorResult[], { detector, residuals }: Statistic): DetectorResult {
  return results.find(
    (result) => result.detector === detector && result.residuals === residuals,
  ) as DetectorResult;
}

function diagnosticsBin({ diagnostics }: Monitor): number {
  const fired = diagnostics.map(({ kind }) => kind);
  return DIAGNOSTIC_KINDS.reduce((set, kind, bit) => set | (Number(fired.includes(kind)) << bit), 0);
}

function peakBinner(job: StudyJob, experiment: Experiment): (path: number) => number[] {
  const replicate = replicatorOf(job, experiment);
  const units = Object.fromEntries(experiment.detectors.map((name) => [name, peakUnit(experiment, name)]));
  return (path) => {
    const data = replicate(path);
    return experiment.gammas.flatMap((gamma) => {
      // A detector that a gross change has stopped needs no further rows.
      const { results } = monitorRows(job, experiment, data, { gamma, critical: NEVER, diagnostics: false });
      return statisticsOf({ ...experiment, gammas: [gamma] }).map((each) => {
        const { stop, statistic } = resultOf(results, each);
        return stop === null ? binOf(statistic / units[each.detector], PEAK_BINS) : PEAK_BINS - 1;
      });
    });
  };
}

function stopBinner(job: StudyJob, experiment: Experiment): (path: number) => number[] {
  const { gammas, alphas, thresholds } = experiment;
  const replicate = replicatorOf(job, experiment);
  const cells = cellsOf(experiment);
  const criticalAt = (gamma: number, alpha: number) => (detector: string, residuals: string) =>
    thresholds[
      cells.findIndex(
        (cell) =>
          cell.gamma === gamma &&
          cell.alpha === alpha &&
          cell.detector === detector &&
          cell.residuals === residuals,
      )
    ];

  return (path) => {
    const data = replicate(path);
    const diagnoses = job.monitor !== undefined && path < (job.monitor.diagnosed ?? Infinity);
    const monitors = gammas.map((gamma, i) =>
      alphas.map((alpha, j) =>
        monitorRows(job, experiment, data, {
          gamma,
          critical: criticalAt(gamma, alpha),
          diagnostics: diagnoses && i + j === 0,
        }),
      ),
    );
    const results = monitors.map((each) => each.map((monitor) => monitor.results));
    const stops = cells.map(
      (cell) => resultOf(results[gammas.indexOf(cell.gamma)][alphas.indexOf(cell.alpha)], cell).stop ?? 0,
    );
    return job.monitor ? [...stops, diagnoses ? diagnosticsBin(monitors[0][0]) : UNDIAGNOSED] : stops;
  };
}

/** Gives a replication's bin in each of the job's histograms. */
export function studyBinner(job: StudyJob): (path: number) => number[] {
  const binners = job.experiments.map((experiment) => (job.peaks ? peakBinner : stopBinner)(job, experiment));
  return (path) => binners.flatMap((binsOf) => binsOf(path));
}

/** Gives the set of diagnostics that fire in a replication. */
export function diagnoser(job: StudyJob, experiment: Experiment): (path: number) => number {
  // Only drifting regressors show in the monitored rows, and a recursive fit minds them only for `slopes`.
  const isTrainingAll = job.monitor?.fit === "recursive" && !experiment.residuals.includes("slopes");
  const replicate = replicatorOf(job, isTrainingAll ? { ...experiment, horizon: 0 } : experiment);
  const choice = { gamma: experiment.gammas[0], critical: NEVER, diagnostics: true };
  return (path) => diagnosticsBin(monitorRows(job, experiment, replicate(path), choice));
}
