import type { Notify } from "../../data/index.ts";
import type { Residuals } from "../../model/residuals.ts";
import type { Diagnostic } from "../../monitor/diagnostics/diagnostic.ts";
import type { AnalysisSettings } from "../contract/request.ts";
import { cycleOf } from "../design/terms.ts";
import { describeSeries, type Series, type Stretch } from "../panel/series.ts";

/** The size tables of Fremdt's section 4 put false alarms far from α at this γ, and for short training. */
const HIGH_GAMMA = 0.4;
const SHORT_TRAINING: Partial<Record<Residuals, number>> = { plain: 100, squared: 500 };
/** For the kinds that the paper does not treat. */
const DEFAULT_SHORT_TRAINING = 200;
/** Below this, `study` finds up to 7.5 % false alarms for α = 5 % even with `robust`: absolute values are skewed. */
const SHORT_FOR_ABSOLUTE = 50;

/** A warning where the threshold is a poor guide to a monitor of this many training rows. */
export function adviseOnThreshold(settings: AnalysisSettings, rows: number): string | null {
  const { critical, alpha, gamma, residuals, variance } = settings;
  if (variance === "cosine" && critical !== "calibrated") {
    return "the cosine scale has few degrees of freedom, which only 'critical: calibrated' allows for; a threshold from the limit distribution raises more false alarms than it promises";
  }
  if (residuals.includes("absolute") && rows < SHORT_FOR_ABSOLUTE) {
    return `with absolute residuals and ${rows} training rows false alarms can be half as likely again as asked for, whatever the threshold; a 'train' of ${SHORT_FOR_ABSOLUTE} rows or more mends that`;
  }
  const short = residuals.find((kind) => rows < (SHORT_TRAINING[kind] ?? DEFAULT_SHORT_TRAINING));
  const cause =
    gamma >= HIGH_GAMMA ? `γ = ${gamma}` : short && `${short} residuals and ${rows} training rows`;
  if (critical !== "asymptotic" || !cause) return null;
  return `with ${cause} the false-alarm rate can be far from ${alpha}; consider 'critical: calibrated'`;
}

/**
 * A warning where α does not hold for all the series together.
 *
 * @param allowedFor under `joint`, the number of series among which α was divided.
 */
export function adviseOnCount(
  settings: AnalysisSettings,
  series: number,
  allowedFor: number | null,
): string | null {
  const { critical, alpha, by } = settings;
  const rounded = (rate: number): number => Number(Math.min(rate, 1).toPrecision(2));
  if (series <= (allowedFor ?? 1)) return null;
  if (allowedFor !== null) {
    return `'joint' divided ${alpha} among ${allowedFor} series, and there are now ${series}, so the chance of any false alarm is up to ${rounded((alpha * series) / allowedFor)}; a larger 'groups' from the start allows for more`;
  }
  const found = `multiple testing: ${series} ${by === null ? "responses" : "series"} are monitored separately, so their false alarms add up`;
  if (typeof critical === "number") return found;
  return `${found}; 'joint' holds the chance of any to ${alpha}, as 'alpha' ${rounded(alpha / series)} does for one detector`;
}

/**
 * A stretch's diagnostics. The monitor knows nothing of terms, and may advise seasonal dummies that are collinear
 * with the model's harmonics. Dummies are then advised in their place, for the whole cycle.
 */
export function diagnose(
  settings: AnalysisSettings,
  { calendar }: Series,
  { monitor }: Stretch,
): Diagnostic[] {
  const { harmonics, period } = settings;
  return monitor.diagnostics.map((diagnostic) => {
    const found = diagnostic.remedy?.season;
    if (harmonics === null || typeof found !== "number") return diagnostic;
    const { rows } = cycleOf(period, calendar);
    // The dummies span each wave that goes a whole number of times into their cycle.
    const orders = Array.from({ length: harmonics }, (_, index) => index + 1);
    if (!orders.some((order) => (order * found) % rows === 0)) return diagnostic;
    const season = rows % found === 0 ? rows : found;
    return {
      ...diagnostic,
      message: diagnostic.message.replace(
        `'season: ${found}'`,
        `'season: ${season}' in place of 'harmonics'`,
      ),
      remedy: { season, harmonics: null, period: null },
    };
  });
}

/** Tells a stream's diagnostics when they appear, since its report may never come: each kind once for a response. */
export function liveDiagnostics(settings: AnalysisSettings, notify: Notify): (series: Series) => void {
  const told = new Set<string>();
  return (series) => {
    const [{ name }, stretch] = [series, series.state.stretches.at(-1)];
    for (const { kind, message } of stretch ? diagnose(settings, series, stretch) : []) {
      const key = `${kind} ${name.response}`;
      if (!told.has(key)) notify(`for ${describeSeries(name)}, ${message}`);
      told.add(key);
    }
  };
}
