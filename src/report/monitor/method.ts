// The closing sentences: what false-alarm rate holds, and then the method in its own terms.
import { isMonitored, type MonitorResult } from "../../analysis/contract/result-types.ts";
import { counted, listedWithAnd } from "../../base/wording.ts";
import { DETECTOR_DEFINITIONS } from "../../model/detectors.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import { distinct, groupsOf } from "../fields.ts";
import { describeBoundary, grouped, significant } from "../wording.ts";
import { isDoubted } from "./outcomes.ts";

/** Null where the threshold was given, so that no rate is promised. */
export function rateSentence(result: MonitorResult): string | null {
  const { alpha, joint, restart } = result.settings;
  if (alpha === null) return null;
  const detectors = result.series.find(isMonitored)?.results.length ?? 0;
  const separate = [
    ...(!joint && result.series.length > 1 ? ["series"] : []),
    ...(!joint && detectors > 1 ? ["detector"] : []),
    ...(restart ? ["stretch"] : []),
  ];
  const together = joint ? ` over ${grouped(joint.series)} series and all detectors together` : "";
  const each = separate.length > 0 ? ` for each ${listedWithAnd(separate)}` : "";
  const rate = `${significant(100 * alpha, 6)} %${together}${each}`;
  const doubted = result.series.filter(isDoubted).length;
  if (doubted === 0) return `The chance of a false alarm is set to ${rate}.`;
  const where = result.series.length > 1 ? ` for ${grouped(doubted)} of the series` : "";
  return `The chance of a false alarm is set to ${rate}, but the true false-alarm rate is in doubt${where}.`;
}

function describeClipping(clip: number | "auto" | null, { series }: MonitorResult): string {
  if (clip === null) return "no clipping";
  if (clip !== "auto") return `clipping at ${clip}`;
  const kinds = new Set(series.find(isMonitored)?.results.map(({ residuals }) => residuals));
  const limits = groupsOf([...kinds], (kind) => RESIDUAL_KINDS[kind].clip).map(
    ([limit, own]) => `${limit} (${own.join(", ")})`,
  );
  return limits.length > 0 ? `clipping at ${limits.join(" and ")}` : "clipping";
}

function describeScale({ settings: { variance, lags, cosines } }: MonitorResult): string {
  const scale = `${variance === "bartlett" ? "Bartlett" : variance} scale`;
  if (lags !== null) return `${scale} with ${counted(lags, "lag")}`;
  return cosines === null ? scale : `${scale} with ${counted(cosines, "cosine")}`;
}

export function methodSentence(result: MonitorResult): string {
  const { critical, gamma, boundary, horizon, fit, clip, subtract, transform } = result.settings;
  const detectors = distinct(result.series.find(isMonitored)?.results.map(({ detector }) => detector) ?? []);
  const hasOwnBoundary =
    detectors.length > 0 && detectors.every((name) => DETECTOR_DEFINITIONS[name].boundary);
  const terms = [
    ...(detectors.length === 1 ? [`${detectors[0]} detector`] : []),
    typeof critical === "number" ? `critical value ${critical} as given` : `${critical} threshold`,
    ...(hasOwnBoundary ? [] : [describeBoundary(gamma, boundary)]),
    horizon === null ? "open end" : `horizon of ${counted(horizon, "row")}`,
    `${fit} fit`,
    describeClipping(clip, result),
    describeScale(result),
    ...(subtract === null ? [] : [`responses less ${subtract}`]),
    ...(transform === null ? [] : [`${transform} transform`]),
  ];
  return `Method: ${terms.join(", ")}.`;
}
