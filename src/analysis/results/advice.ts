import type { Notify } from "../../data/index.ts";
import type { Residuals } from "../../model/residuals.ts";
import type { Notice } from "../contract/notices.ts";
import type { AnalysisRequest, AnalysisSettings } from "../contract/request.ts";
import type { Series } from "../panel/series.ts";
import { describeSeries } from "./sentences.ts";

/** The size tables of Fremdt's section 4 put false alarms far from α at this γ, and for short training. */
const HIGH_GAMMA = 0.4;
const SHORT_TRAINING: Partial<Record<Residuals, number>> = { plain: 100, squared: 500 };
/** For the kinds that the paper does not treat. */
const DEFAULT_SHORT_TRAINING = 200;
/** Below this, `study` finds up to 7.5 % false alarms for α = 5 % even with `robust`: absolute values are skewed. */
const SHORT_FOR_ABSOLUTE = 50;

export function adviseOnRequest(request: AnalysisRequest): Notice[] {
  if (typeof request.critical !== "number") return [];
  return (["alpha", "joint"] as const)
    .filter((option) => request[option])
    .map((option) => ({ kind: "no-effect", option }));
}

/** A warning where the threshold is a poor guide to a monitor of this many training rows. */
export function adviseOnThreshold(settings: AnalysisSettings, rows: number): Notice | null {
  const { critical, gamma, residuals, variance } = settings;
  if (variance === "cosine" && critical !== "calibrated") return { kind: "uncalibrated-cosines" };
  if (residuals.includes("absolute") && rows < SHORT_FOR_ABSOLUTE) {
    return { kind: "short-for-absolute", rows, needed: SHORT_FOR_ABSOLUTE };
  }
  if (critical !== "asymptotic") return null;
  if (gamma >= HIGH_GAMMA) return { kind: "high-gamma" };
  const short = residuals.find((kind) => rows < (SHORT_TRAINING[kind] ?? DEFAULT_SHORT_TRAINING));
  return short ? { kind: "short-training", residuals: short, rows } : null;
}

/**
 * A warning where α does not hold for all the series together.
 *
 * @param allowedFor under `joint`, the number of series among which α was divided.
 */
export function adviseOnCount(series: number, allowedFor: number | null): Notice | null {
  if (series <= (allowedFor ?? 1)) return null;
  return allowedFor === null
    ? { kind: "multiple-testing", series }
    : { kind: "more-series", series, allowedFor };
}

/** Tells a stream's diagnostics when they appear, since its report may never come: each kind once for a response. */
export function liveDiagnostics(notify: Notify): (series: Series) => void {
  const told = new Set<string>();
  return (series) => {
    const [{ name }, stretch] = [series, series.state.stretches.at(-1)];
    for (const { kind, message } of stretch?.monitor.diagnostics ?? []) {
      const key = `${kind} ${name.response}`;
      if (!told.has(key)) notify(`for ${describeSeries(name)}, ${message}`);
      told.add(key);
    }
  };
}
