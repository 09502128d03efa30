import type { RunSummary } from "../engine/runs/run.ts";
import type { Setting } from "../model/setting.ts";
import type { CsvRecord } from "./table.ts";

export const SOFTWARE_NOTE =
  "This is a software adapter: it runs on the CPU, and its times say nothing of a GPU.";

export function grouped(count: number): string {
  // Not toLocaleString, whose first call takes longer than a small run.
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function signed(value: number, decimals: number): string {
  return `${value < 0 ? "-" : "+"}${Math.abs(value).toFixed(decimals)}`;
}

/** Rounded, and without the zeros that `toPrecision` pads with. */
export function significant(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) >= 1e6 ? rounded.toExponential() : String(rounded);
}

export function describeSetting(setting: Setting): string {
  if (setting.kind === "sample") {
    const { train, horizon, parameters, knownSigma } = setting;
    const end = horizon === null ? "open end" : `horizon ${grouped(horizon)}`;
    return `finite sample, m = ${grouped(train)}, ${end}, σ ${knownSigma ? "known" : `estimated with p = ${parameters}`}`;
  }
  if (setting.kind === "grid") return `grid of ${grouped(setting.grid)} points`;
  return `limit, ${setting.horizonRatio === null ? "open end" : `horizon ${setting.horizonRatio} × m`}`;
}

export function describeBackends({ contributions }: RunSummary, noun = "paths"): string {
  const named = contributions.map(({ backend, adapter, paths }) => {
    const part = contributions.length > 1 ? ` for ${grouped(paths)} ${noun}` : "";
    return `${backend}${adapter === null ? "" : ` (${adapter})`}${part}`;
  });
  return contributions.length > 1 ? `Back ends, mixed: ${named.join("; ")}` : `Back end: ${named[0]}`;
}

export function describeRun(run: RunSummary, noun = "paths"): string {
  const method =
    noun === "paths"
      ? ` by the ${run.method} method${run.sampling === "importance" ? " with importance sampling" : ""}`
      : "";
  return `${grouped(run.paths)} ${run.paths === 1 ? noun.slice(0, -1) : noun}${method}, seed ${run.seed}, ${run.seconds.toFixed(1)} s. ${describeBackends(run, noun)}.`;
}

/** What each CSV row says of its run, since a CSV has no place for notes. */
export function runFields({ backend, adapter, method, paths, seed }: RunSummary): CsvRecord {
  return { method, paths, seed, backend, adapter };
}

export function describeBoundary(gamma: number, formula?: string | null): string {
  return formula ? `boundary b(x) = ${formula.trim().replace(/\s+/g, " ")}` : `γ = ${gamma}`;
}
