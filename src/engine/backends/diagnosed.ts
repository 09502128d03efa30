import type { Batch, Job } from "../jobs/job.ts";
import { histogramsOf } from "../jobs/layout.ts";
import { UNDIAGNOSED } from "../jobs/study.ts";

/** Kernels have no diagnostics. This fills those histograms of a batch, from `Monitor` for the first few replications. */
export async function addDiagnostics(
  job: Job,
  { first, stride, paths }: Batch,
  counts: Uint32Array,
): Promise<void> {
  if (job.kind !== "study" || job.peaks || job.monitor?.diagnosed === undefined) return;
  const diagnosed = Math.min(Math.max(Math.ceil((job.monitor.diagnosed - first) / stride), 0), paths);
  const reference = diagnosed > 0 ? await import("./reference/study.ts") : null;
  const histograms = histogramsOf(job, counts);
  const known = new Map<string, Uint32Array>();
  let place = 0;
  for (const experiment of job.experiments) {
    place += experiment.thresholds.length;
    const sets = histograms[place++];
    // Diagnostics look at no monitored response, so a change reaches them only through the lags.
    const { train, horizon, change, process } = experiment;
    const key = JSON.stringify([train, horizon, process?.ar && change]);
    const same = known.get(key);
    if (same) {
      sets.set(same);
      continue;
    }
    known.set(key, sets);
    sets[UNDIAGNOSED] = paths - diagnosed;
    const diagnose = reference?.diagnoser(job, experiment);
    for (let index = 0; diagnose && index < diagnosed; index++) sets[diagnose(first + index * stride)]++;
  }
}
