// A study through the library's own `Monitor`. It is the reference for the kernels, and the only way
// for a design that they lack.
import { cellsOf, type Experiment, statisticsOf } from "../../../model/design.ts";
import { type Replication, replicator } from "../../../model/replication.ts";
import { DIAGNOSTIC_KINDS } from "../../../monitor/diagnostics/diagnostic.ts";
import { Monitor } from "../../../monitor/monitor.ts";
import { interpolated } from "../../../random/knots.ts";
import { binOf } from "../../jobs/histogram.ts";
import type { StudyJob } from "../../jobs/job.ts";
import { PEAK_BINS } from "../../jobs/layout.ts";

/** Gives a replication's bin in each of the experiment's histograms. */
function experimentBinner(
  { seed, monitor: options, peaks }: StudyJob,
  experiment: Experiment,
): (path: number) => number[] {
  const { train, lags, gammas, alphas, detectors, residuals, thresholds } = experiment;
  // An exact quantile of Student's t takes as long as monitoring a hundred rows.
  const replicate = replicator(experiment, seed, options && interpolated);
  const cells = cellsOf(experiment);

  function run({ y, x }: Replication, gamma: number, alpha: number, diagnostics: boolean): Monitor {
    const critical = (detector: string, kind: string): number =>
      peaks
        ? Number.MAX_VALUE
        : thresholds[
            cells.findIndex(
              (cell) =>
                cell.gamma === gamma &&
                cell.alpha === alpha &&
                cell.detector === detector &&
                cell.residuals === kind,
            )
          ];
    const monitor = Monitor.train(
      { y: y.subarray(0, train), x: x.slice(0, train) },
      { ...options, detector: detectors, residuals, gamma, lags, critical, diagnostics },
    );
    // Drift may show at any row, so a diagnosed monitor goes on after its last alarm.
    let silent = diagnostics ? Infinity : monitor.results.length;
    for (let row = train; row < y.length && silent > 0; row++) silent -= monitor.push(y[row], x[row]).length;
    return monitor;
  }

  return (path) => {
    const data = replicate(path);
    if (peaks) {
      const monitors = gammas.map((gamma) => run(data, gamma, 0, false));
      return statisticsOf(experiment).map(({ gamma, detector, residuals }) => {
        const { results } = monitors[gammas.indexOf(gamma)];
        const [{ stop, statistic }] = results.filter(
          (each) => each.detector === detector && each.residuals === residuals,
        );
        return stop === null ? binOf(statistic, PEAK_BINS) : PEAK_BINS - 1;
      });
    }
    const diagnoses = options !== undefined;
    const monitors = gammas.map((gamma, i) =>
      alphas.map((alpha, j) => run(data, gamma, alpha, diagnoses && i + j === 0)),
    );
    const stops = cells.map(({ gamma, alpha, detector, residuals }) => {
      const { results } = monitors[gammas.indexOf(gamma)][alphas.indexOf(alpha)];
      // Of several slopes this finds the first, which is the one that a change moves.
      return (
        results.find((result) => result.detector === detector && result.residuals === residuals)?.stop ?? 0
      );
    });
    if (!diagnoses) return stops;
    const fired = monitors[0][0].diagnostics.map(({ kind }) => kind);
    return [
      ...stops,
      DIAGNOSTIC_KINDS.reduce((set, kind, bit) => set | (Number(fired.includes(kind)) << bit), 0),
    ];
  };
}

/** Gives a replication's bin in each of the job's histograms. */
export function studyBinner(job: StudyJob): (path: number) => number[] {
  const binners = job.experiments.map((experiment) => experimentBinner(job, experiment));
  return (path) => binners.flatMap((binsOf) => binsOf(path));
}
