// Where a study can run, and what its monitors are.
import { type Design, type DetectorGrid, PAPER_PROCESS } from "../../model/design.ts";
import { countParameters } from "../../model/regressor-processes.ts";
import { DIAGNOSTIC_KINDS } from "../../monitor/diagnostics/diagnostic.ts";
import { OFF_KERNELS, type StudyJob } from "./job.ts";

/** A GPU thread holds the fit and the errors' memory in registers, and its kernel has a line for each number of them. */
const GPU_LIMITS = { parameters: 64, lags: 12, armaTerms: 32 };

type Study = Pick<StudyJob, "monitor" | "peaks"> & { experiments: (Design & DetectorGrid)[] };

/** Version 1.1 had no gross rule and other scores for `slopes`, so its counts can be added to only under those rules. */
export function hasOldRules({ monitor }: Pick<StudyJob, "monitor">): boolean {
  return monitor !== undefined && monitor.diagnosed === undefined && monitor.offKernels === undefined;
}

/** Null if the kernels run the study. */
export function whyOffKernels(study: Pick<StudyJob, "monitor">): string | null {
  if (hasOldRules(study)) return "version 1.1 began it, and only Monitor has that version's rules";
  const reason = study.monitor?.offKernels;
  return reason ? OFF_KERNELS[reason] : null;
}

/** Null if a GPU can run the study. */
export function whyNoGpu(study: Study): string | null {
  const process = study.experiments[0].process ?? PAPER_PROCESS;
  const sizes: [number, number, string][] = [
    [process.ar ?? 0, GPU_LIMITS.lags, "lags of 'ar'"],
    [countParameters(process), GPU_LIMITS.parameters, "coefficients"],
    [
      process.errorAr.length + process.errorMa.length,
      GPU_LIMITS.armaTerms,
      "terms of 'errorAr' and 'errorMa'",
    ],
  ];
  const excess = sizes.find(([size, limit]) => size > limit);
  return (
    whyOffKernels(study) ??
    (excess ? `it has ${excess[0]} ${excess[2]}, and a GPU takes at most ${excess[1]}` : null)
  );
}

/** The bin of a replication that is not diagnosed. Those below it are the sets of diagnostics. */
export const UNDIAGNOSED = 2 ** DIAGNOSTIC_KINDS.length;

/** The bins of the histogram with which each experiment ends, or 0 if there is none. */
export function diagnosticBins({ monitor, peaks }: Study): number {
  if (!monitor || peaks) return 0;
  return monitor.diagnosed === undefined ? UNDIAGNOSED : UNDIAGNOSED + 1;
}
