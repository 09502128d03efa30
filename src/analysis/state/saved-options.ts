// A daily job need not repeat its options: the state holds them.
import { endTogether, type IndexKind } from "../../data/index.ts";
import { MONITOR_DEFAULTS } from "../../monitor/settings.ts";
import { type AnalysisRequest, isPercent, type OpenRequest } from "../contract/request.ts";

export type SavedOptions = Record<string, unknown>;

/** These are no settings, since they may change from run to run. */
const REMEMBERED = [
  ...["index", "joinIndex", "decimal", "dateOrder", "encoding", "na", "fillCodes", "literal"],
  ...["weeks", "stack", "missing", "holdBack", "robust"],
];

/** What `robust` decides. */
const ROBUST = ["fit", "clip", "variance"];

/** The options that a state holds beside its settings. */
export function optionsToSave(request: AnalysisRequest): SavedOptions {
  return Object.fromEntries(Object.entries(request).filter(([option]) => REMEMBERED.includes(option)));
}

/** The option that gives this setting. Undefined where leaving the option out does. */
function asOption(option: string, value: unknown): unknown {
  if (option === "clip") return value;
  if (option === "season" && value === "calendar") return true;
  if ((option === "gamma" || option === "alpha") && value === MONITOR_DEFAULTS[option]) return undefined;
  return value ?? undefined;
}

/**
 * The request, with the state's value for each option that it leaves out. An option that it gives stays, to be
 * compared with the state's. A request that gives `train` is taken to say for itself how its file is read.
 */
export function withSavedOptions(
  given: OpenRequest,
  { settings, options, labels }: { settings: SavedOptions; options: SavedOptions; labels: IndexKind },
): AnalysisRequest {
  const request: SavedOptions = { ...given, auto: false };
  // The percentage was one of the first run's rows.
  if (isPercent(given.train)) request.train = undefined;
  // The same date may be spelled in another way.
  if (given.train !== undefined && endTogether(given.train, String(settings.train), labels))
    request.train = undefined;
  for (const [option, value] of Object.entries(settings)) {
    // A formula takes the place of γ.
    if ((given.robust && ROBUST.includes(option)) || (option === "gamma" && settings.boundary)) continue;
    if (request[option] === undefined) request[option] = asOption(option, value);
  }
  for (const [option, value] of Object.entries(options)) {
    if (given.train === undefined || option === "robust") request[option] ??= value;
  }
  return request as unknown as AnalysisRequest;
}
