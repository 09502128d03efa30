// Thresholds that give a study's own data the false-alarm rate α, so that the detectors' power can be compared.
import { InputError } from "../base/errors.ts";
import type { Platform } from "../engine/backends/platform.ts";
import { upperEdge } from "../engine/jobs/histogram.ts";
import { peakJob } from "../engine/jobs/job.ts";
import { countsLength, histogramsOf, MAX_COUNTS, peakUnit } from "../engine/jobs/layout.ts";
import type { SimulationOptions } from "../engine/runs/options.ts";
import { startRun, type ThresholdTask } from "../engine/runs/run.ts";
import { simulate } from "../engine/runs/simulate.ts";
import { cellsOf, type Statistic, statisticsOf } from "../model/design.ts";
import { figure } from "../monitor/diagnostics/diagnostic.ts";
import { type Distribution, upperQuantile } from "../thresholds/quantiles.ts";
import type { StudyPlan } from "./plan.ts";

/** Not the study's seed, so that the size that a study measures is an independent check. */
const SEED = 2 ** 52;

/** With this many replications beyond it, a threshold's false-alarm rate is right to about 2 % of α. */
const TAIL_PATHS = 2000;
const MIN_TAIL = 1e-4;

/** For each experiment, each cell's (1 − α) quantile of its peak by the horizon, on that data with no change. */
export async function sizeAdjustedThresholds(
  platform: Platform,
  plan: StudyPlan,
  { signal, onProgress, onNotice, threads }: SimulationOptions,
): Promise<number[][]> {
  const alphas = plan.experiments.flatMap((experiment) => experiment.alphas);
  const tail = Math.min(...alphas.map((alpha) => Math.min(alpha, 1 - alpha)));
  if (tail < MIN_TAIL)
    throw new InputError(
      `'critical: size-adjusted' needs an 'alpha' between ${MIN_TAIL} and ${1 - MIN_TAIL}`,
    );
  const paths = Math.ceil(TAIL_PATHS / tail);

  // Experiments that differ only in their change have the same thresholds.
  const known = new Map<string, number[]>();
  const all: number[][] = [];
  for (const experiment of plan.experiments) {
    const { train, horizon, gammas, residuals } = experiment;
    const key = `${train} ${horizon} ${gammas} ${residuals} ${experiment.alphas}`;
    if (!known.has(key)) {
      const thresholds = cellsOf(experiment).map(() => 1);
      const job = peakJob({
        kind: "study",
        seed: SEED,
        ...plan,
        experiments: [{ ...experiment, thresholds }],
      });
      if (countsLength(job) > MAX_COUNTS)
        throw new InputError("too many thresholds at once; give fewer 'gamma'");
      const run = startRun<ThresholdTask>({ command: "thresholds", job }, paths);
      // On the CPU, so that every shard of a study comes to the same thresholds.
      await simulate(platform, run, () => ({ cells: [] }), {
        signal,
        onProgress,
        onNotice,
        threads,
        backend: "cpu",
      });
      const statistics = statisticsOf(experiment);
      const quantiles = histogramsOf(job, run.counts).flatMap((counts, index) => {
        const peaks = { counts, paths, unit: peakUnit(experiment, statistics[index].detector) };
        return experiment.alphas.map((alpha) => readThreshold(peaks, alpha, statistics[index]));
      });
      known.set(key, quantiles);
    }
    all.push(known.get(key) as number[]);
  }
  return all;
}

function readThreshold(peaks: Distribution, alpha: number, { detector, residuals }: Statistic): number {
  const { counts, paths, unit } = peaks;
  // The last bin holds gross alarms and the largest peaks. The quantile's interval must stay below it.
  const unavoidable = counts[counts.length - 1] / paths;
  if (unavoidable > 0.9 * alpha) {
    throw new InputError(
      `no threshold holds ${detector} on ${residuals} residuals to 'alpha' ${alpha} on these data: ${figure(100 * unavoidable)} % of unchanged series raise an alarm even at ${figure(unit * upperEdge(counts.length - 2))}`,
    );
  }
  const { value } = upperQuantile(peaks, alpha);
  if (value > 0) return Number(value.toPrecision(7));
  throw new InputError(`'alpha' ${alpha} is too large: even a threshold of 0 raises fewer alarms`);
}
