// What the diagnostics need to know of a model's terms and its rows' times, so that their advice suits them.
import { DAY, type RowIndex } from "../../data/index.ts";
import type { Cycle, ModelFacts, Remedy } from "../../monitor/diagnostics/diagnostic.ts";
import {
  MAX_REGRESSORS,
  type SeasonName,
  type TermSettings,
  TRANSFORM_STEPS,
} from "../contract/term-options.ts";
import type { RowClock } from "../rows/clock.ts";
import type { PlacedRow } from "../rows/held-rows.ts";
import { modulo } from "../rows/timetable.ts";

/** With fewer rows a day, the time of day is no smooth cycle. */
const MIN_DAILY_ROWS = 4;
/** A dummy for each time of day needs this many days. Harmonics need fewer. */
const DAYS_FOR_DUMMIES = 4;

/** Adds a named season to those of the model, whose rows come several times a day. */
function withSeason({ season }: TermSettings, name: SeasonName): Remedy {
  const others = Array.isArray(season) ? season : season === "calendar" ? ["weekday"] : [];
  return { season: [...new Set([...others, name])].sort() };
}

function clockCycles(settings: TermSettings, { time }: RowIndex, rows: PlacedRow[]): Cycle[] | null {
  if (time === null || rows.length < 2) return null;
  const at = (index: number): number => time(rows[index].written);
  const days = (at(rows.length - 1) - at(0)) / DAY;
  if (rows.length < MIN_DAILY_ROWS * days) return null;
  const daily = Math.round((rows.length - 1) / days);
  const fitsDummies = days >= DAYS_FOR_DUMMIES && daily < MAX_REGRESSORS / 2;
  const waves = settings.harmonics === null ? { harmonics: 2, period: daily } : null;
  const cycle = (description: string, length: number, remedy: Remedy | null): Cycle => ({
    description,
    rows: length * daily,
    phase: (index) => modulo(at(index) / (length * DAY), 1),
    remedy,
  });
  return [
    cycle("a daily cycle", 1, fitsDummies ? withSeason(settings, "time") : waves),
    cycle("a weekly cycle", 7, withSeason(settings, "weekday")),
  ];
}

/** The usual remedy may repeat a term that the model has, or be collinear with it. */
function cycleRemedy(settings: TermSettings, clock: RowClock, found: number, usual: Remedy): Remedy | null {
  const { season, harmonics, period } = settings;
  if (usual.season === undefined) return harmonics === null ? usual : null;
  // A model has one season and one set of harmonics, and what it has was asked for.
  if (season !== null) return harmonics === null ? { harmonics: 1, period: found } : null;
  return harmonics === null ? usual : besideHarmonics(found, harmonics, clock.cycle(period).rows);
}

/** Dummies for a cycle of `found` rows. They replace the harmonics if they span any of its waves. */
export function besideHarmonics(found: number, harmonics: number, period: number): Remedy {
  const orders = Array.from({ length: harmonics }, (_, index) => index + 1);
  if (!orders.some((order) => (order * found) % period === 0)) return { season: found };
  return { season: period % found === 0 ? period : found, harmonics: null, period: null };
}

export function factsOf(
  settings: TermSettings,
  clock: RowClock,
  index: RowIndex,
  rows: PlacedRow[],
): ModelFacts {
  return {
    trend: settings.trend,
    ...(settings.transform === null ? { log: false, diff: false } : TRANSFORM_STEPS[settings.transform]),
    clockCycles: clockCycles(settings, index, rows),
    cycleRemedy: (found, usual) => cycleRemedy(settings, clock, found, usual),
  };
}
