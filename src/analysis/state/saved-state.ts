// Reading a state back. Apart from saving, so that only a run that resumes one loads the validator.
import * as v from "valibot";
import { InputError } from "../../base/errors.ts";
import { count, finite, positive, readStored } from "../../base/stored.ts";
import { storedConventions } from "../../data/conventions-schema.ts";
import { CADENCE_UNITS, fold, INDEX_KINDS } from "../../data/index.ts";
import { Monitor } from "../../monitor/monitor.ts";
import { label } from "../../monitor/state-schema.ts";
import type { AnalysisSettings } from "../contract/request.ts";
import { startingRows } from "../contract/term-options.ts";
import type { GroupState } from "../panel/group-state.ts";
import type { SeriesState } from "../panel/series.ts";
import { type HeldRows, LEADING_NUMBERS } from "../rows/held-rows.ts";
import { unpackRecent } from "../rows/seen.ts";
import { restoreHeldBack } from "./held-back.ts";
import { type AnalysisState, STATE_FORMAT } from "./state.ts";
import { migrateVersion1 } from "./state-version-1.ts";
import { migrateVersion2 } from "./state-version-2.ts";

const names = v.array(v.string());
const numbers = v.array(finite);
const optionalText = v.nullable(v.string());
const spanFields = { rows: count, from: label, to: label, firstKey: finite };
const span = v.strictObject(spanFields);
const heldRows = v.nullable(v.strictObject({ count, numbers, texts: names }));

const storedSeries = v.strictObject({
  error: v.nullable(v.strictObject({ message: v.string(), hasTooFewRows: v.boolean() })),
  past: numbers,
  stretches: v.array(
    v.strictObject({ monitor: v.unknown(), categories: v.array(names), training: span, monitoring: span }),
  ),
});

const storedRestart = v.strictObject({
  trainingRows: heldRows,
  failures: v.array(v.strictObject({ ...spanFields, reason: v.string() })),
});

const cadence = v.strictObject({ unit: v.picklist(CADENCE_UNITS), step: positive });
const timetable = v.strictObject({ period: positive, times: v.pipe(numbers, v.nonEmpty()), early: finite });
const numberedRow = { key: finite, written: finite, number: count };

const storedClock = v.strictObject({
  spacing: v.nullable(
    v.strictObject({
      cadence,
      origin: finite,
      unevenUpTo: v.nullable(finite),
      grid: v.nullable(timetable),
      lead: v.optional(finite, 0),
    }),
  ),
  schedule: v.nullable(
    v.strictObject({
      first: v.strictObject(numberedRow),
      cadence: v.nullable(cadence),
      cycles: v.array(timetable),
      open: v.nullable(timetable),
    }),
  ),
  keepsOldRules: v.boolean(),
  counted: v.strictObject({ rows: count, key: finite }),
  latest: v.nullable(v.strictObject({ ...numberedRow, place: count })),
});

const storedGroup = v.strictObject({
  name: optionalText,
  response: v.nullable(count),
  trainingRows: heldRows,
  clock: storedClock,
  seen: v.nullable(
    v.strictObject({
      firstKey: finite,
      digest: finite,
      recent: v.pipe(v.string(), v.base64()),
      gaps: v.array(v.strictTuple([finite, finite])),
    }),
  ),
  training: span,
  monitoring: span,
  halted: v.nullable(
    v.strictObject({ key: v.nullable(finite), problem: v.string(), isMissing: v.boolean() }),
  ),
  series: v.array(storedSeries),
  restarts: v.array(storedRestart),
});

const storedTime = v.strictObject({
  key: finite,
  label: v.union([v.string(), finite]),
  written: finite,
  runs: v.array(count),
  rows: v.pipe(
    v.array(
      v.strictObject({
        line: count,
        values: v.array(v.nullable(finite)),
        categories: names,
        problem: optionalText,
        cause: optionalText,
      }),
    ),
    v.nonEmpty(),
  ),
});

const storedState = v.strictObject({
  // They are only compared with the checked settings of this run, which then stand in for them.
  settings: v.record(v.string(), v.union([v.null(), v.boolean(), finite, v.string(), names])),
  options: v.optional(v.record(v.string(), v.union([v.boolean(), finite, v.string(), names, numbers])), {}),
  columns: v.strictObject({
    x: names,
    y: v.pipe(names, v.nonEmpty()),
    subtract: optionalText,
    by: optionalText,
    factor: names,
  }),
  hasNamesakes: v.boolean(),
  labels: v.picklist(INDEX_KINDS),
  conventions: storedConventions,
  jointSeries: v.nullable(positive),
  groups: v.array(storedGroup),
  heldBack: v.array(v.strictObject({ group: optionalText, times: v.array(storedTime) })),
});

function checkSameSettings(stored: Record<string, unknown>, settings: AnalysisSettings, name: string): void {
  for (const [option, value] of Object.entries(settings)) {
    const [saved, given] = [stored[option], value].map((each) =>
      each === true ? "set" : String(each === false ? "" : (each ?? "")) || "unset",
    );
    // The values of `where` are data, in which case counts. Columns are compared once the file has spelled them.
    if (option === "where" ? saved === given : fold(saved) === fold(given)) continue;
    throw new InputError(
      `${name} was saved with '${option}' ${saved}, not ${given}; leave that out, or start a new state file`,
    );
  }
}

/** What the schema cannot see: whether the parts agree with each other. */
function isCoherent(group: GroupState, { settings, columns }: AnalysisState): boolean {
  const { trainingRows, clock, seen, series, restarts } = group;
  const shared = LEADING_NUMBERS + settings.x.length + (settings.subtract === null ? 0 : 1);
  const holds = (held: HeldRows | null, responses: number): boolean =>
    held === null || held.numbers.length === held.count * (shared + responses);
  const fits = ({ stretches, error, past }: SeriesState): boolean =>
    (trainingRows !== null ||
      error !== null ||
      (stretches.length > 0 && seen !== null && past.length === startingRows(settings))) &&
    stretches.every(
      ({ monitor, monitoring, categories }) =>
        monitor.monitored === monitoring.rows &&
        monitor.coefficients.length > settings.x.length &&
        categories.length === settings.factor.length + [settings.season ?? []].flat().length,
    );
  return (
    (seen === null) === (clock.latest === null) &&
    holds(trainingRows, series.length) &&
    restarts.every((restart) => holds(restart.trainingRows, 1)) &&
    (group.response ?? 0) < columns.y.length &&
    series.length === (group.response === null ? columns.y.length : 1) &&
    restarts.length === (settings.restart ? series.length : 0) &&
    series.every(fits)
  );
}

async function restoreSeries(
  stored: v.InferOutput<typeof storedSeries>,
  settings: AnalysisSettings,
): Promise<SeriesState> {
  const stretches: SeriesState["stretches"] = [];
  for (const stretch of stored.stretches) {
    stretches.push({ ...stretch, monitor: await Monitor.restore(JSON.stringify(stretch.monitor), settings) });
  }
  return { ...stored, stretches };
}

export type StoredState = v.InferOutput<typeof storedState>;

/**
 * Reads what `saveState` wrote, in this version or an earlier one.
 *
 * @throws InputError if it is damaged.
 */
export function readState(text: string, name: string): StoredState {
  const migrations = { 1: migrateVersion1, 2: migrateVersion2 };
  return readStored(text, { ...STATE_FORMAT, migrations }, storedState, name);
}

/**
 * Null for a state that has had no row.
 *
 * @throws InputError if the state was saved under other settings than `settings`, or does not match them.
 */
export async function restoreState(
  stored: StoredState,
  name: string,
  settings: AnalysisSettings,
): Promise<AnalysisState | null> {
  checkSameSettings(stored.settings, settings, name);
  // Runs that had only blank dates could not tell how rows are labelled, and left nothing else.
  const isBlank = stored.groups.every(({ clock, halted }) => clock.counted.rows === 0 && halted === null);
  if (isBlank && stored.heldBack.length === 0) return null;
  const state: AnalysisState = {
    ...stored,
    settings,
    groups: [],
    heldBack: stored.heldBack.map(restoreHeldBack),
  };
  for (const { seen, series, ...group } of stored.groups) {
    state.groups.push({
      ...group,
      seen: seen && { ...seen, recent: unpackRecent(seen.recent) },
      series: await Promise.all(series.map((each) => restoreSeries(each, settings))),
    });
  }
  if (state.groups.every((group) => isCoherent(group, state))) return state;
  throw new InputError(`${name} is damaged: its monitors do not match its settings`);
}
