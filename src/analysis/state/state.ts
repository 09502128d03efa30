import { type StoredFormat, seal } from "../../base/envelope.ts";
import { InputError } from "../../base/errors.ts";
import { listed, quoted } from "../../base/wording.ts";
import { fold, type IndexKind, type Observations, type ReadingConventions } from "../../data/index.ts";
import type { AnalysisRequest, AnalysisSettings } from "../contract/request.ts";
import type { Context } from "../panel/context.ts";
import type { Group } from "../panel/group.ts";
import type { GroupState } from "../panel/group-state.ts";
import { packRecent } from "../rows/seen.ts";
import { type HeldBack, storeHeldBack } from "./held-back.ts";
import { optionsToSave, type SavedOptions } from "./saved-options.ts";

/** What one run of an analysis leaves for the next. */
export interface AnalysisState {
  settings: AnalysisSettings;
  options: SavedOptions;
  /** The model's columns as the file spelled them, and whether any had a namesake in another case. */
  columns: Observations["columns"];
  hasNamesakes: boolean;
  labels: IndexKind;
  conventions: ReadingConventions;
  jointSeries: number | null;
  groups: GroupState[];
  heldBack: HeldBack[];
}

export const STATE_FORMAT: StoredFormat = { format: "page-cusum monitor job", version: 3 };

export function saveState(
  request: AnalysisRequest,
  { settings, thresholds, recentRows }: Context,
  observations: Observations,
  groups: Group[],
  heldBack: HeldBack[],
): string {
  const stored: Record<keyof AnalysisState, unknown> = {
    settings,
    options: optionsToSave(request),
    columns: observations.columns,
    hasNamesakes: observations.hasNamesakes,
    labels: observations.index.kind,
    conventions: observations.conventions(),
    jointSeries: thresholds.jointSeries,
    heldBack: heldBack.map(storeHeldBack),
    groups: groups.map(({ state }) => ({
      ...state,
      seen: state.seen && { ...state.seen, recent: packRecent(state.seen.recent, recentRows) },
      series: state.series.map((series) => ({
        ...series,
        stretches: series.stretches.map((stretch) => ({
          ...stretch,
          monitor: JSON.parse(stretch.monitor.save()),
        })),
      })),
    })),
  };
  return `${seal(STATE_FORMAT, stored)}\n`;
}

/** @throws InputError if the responses kept their own rows in earlier runs and now share them, or the other way round. */
export function checkSameSplit({ groups: [first] }: AnalysisState, splitsRows: boolean, name: string): void {
  if (first === undefined || (first.response !== null) === splitsRows) return;
  throw new InputError(
    splitsRows
      ? `${name} was saved without 'missing: each', so its responses share their rows; to give each its own, start a new state file`
      : `${name} was saved with 'missing: each'; repeat that, or start a new state file`,
  );
}

/** @throws InputError unless the input has the columns and the kind of label that the state was saved for. */
export function checkSameData(
  state: AnalysisState,
  { columns, hasNamesakes, index }: Observations,
  name: string,
): void {
  // A header may change its case from day to day, unless that is all that tells two columns apart.
  const comparable = state.hasNamesakes || hasNamesakes ? (text: string) => text : fold;
  for (const option of Object.keys(columns) as (keyof typeof columns)[]) {
    const [saved, given] = [state.columns, columns].map((each) => [each[option] ?? []].flat());
    if (comparable(saved.join("\0")) === comparable(given.join("\0"))) continue;
    const [was, is] = [saved, given].map((names) => listed(names.map(quoted)));
    throw new InputError(`${name} was saved for the columns ${was} as '${option}', not ${is}`);
  }
  if (index.kind !== state.labels) {
    throw new InputError(
      `${name} was saved for rows labelled by ${state.labels}, but these are labelled by ${index.kind}; see 'index'`,
    );
  }
}
