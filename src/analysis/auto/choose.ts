// Chooses the training period and the model from a survey of the rows.
import { InputError } from "../../base/errors.ts";
import { formatLabel } from "../../data/index.ts";
import type { AnalysisSettings, OpenRequest } from "../contract/request.ts";
import { startingRows } from "../contract/term-options.ts";
import { responseOf } from "../design/model.ts";
import { hold, noRows, type PlacedRow, unpack } from "../rows/held-rows.ts";
import {
  agreeOnModel,
  chooseModel,
  type ModelChoice,
  SPARE_ROWS,
  type TrainingRows,
} from "./choose-model.ts";
import { isYearly, YEAR } from "./seasons.ts";
import { MAX_SURVEYED, type Survey, type SurveyedGroup } from "./survey.ts";

export interface TrainingChoice {
  rows: number;
  /** The rows that a quarter, or the least that will do, would have given. */
  usual: number;
  /** Whether `usual` is a year instead. */
  isYear: boolean;
  /** The label of a step that ends the training rows, and of one that they start at. */
  endsAt: string | null;
  startsAt: string | null;
}

/** Training takes a quarter of the rows, but this many if they are at most half. */
const WANTED_ROWS = 25;
/** The monitor that `auto` takes needs this many, and a few are wanted to monitor. */
const MIN_ROWS = { training: 15, monitored: 5 };
/** After so many steps the search for a stable period ends, and a diagnostic tells of the rest. */
const MAX_STEPS = 3;

function usualTraining({ rows, problem }: Survey, name: string): number {
  const needed = MIN_ROWS.training + MIN_ROWS.monitored;
  if (rows < needed) {
    throw new InputError(
      `${name} has ${rows} ${problem === null ? "" : "usable "}rows for a series, and choosing a training period takes at least ${needed}; ${problem ?? "give 'train'"}`,
    );
  }
  const wanted = Math.max(
    Math.round(rows / 4),
    Math.min(WANTED_ROWS, Math.floor(rows / 2)),
    MIN_ROWS.training,
  );
  return Math.min(wanted, MAX_SURVEYED.rows);
}

/** One series' rows from `start` to `end`, placed in time as the analysis will place them. */
function trainingRows(
  settings: AnalysisSettings,
  { index }: Survey,
  group: SurveyedGroup,
  response: number,
  [start, end]: [number, number],
): TrainingRows {
  const factors = settings.factor.length;
  const held = noRows();
  const isWhole = (row: PlacedRow): boolean =>
    Number.isFinite(responseOf(settings, row, response)) &&
    settings.x.every((_, at) => Number.isFinite(row.values[at]));
  for (const row of unpack(group.first, factors).slice(start, end))
    if (isWhole(row)) hold(held, row, row.place);
  const clock = group.clock.fresh();
  clock.learn(held);
  const rows = clock.placeAll(held, factors);
  const { time } = index;
  const duration = time && rows.length > 0 ? time(rows[rows.length - 1].key) - time(rows[0].key) : 0;
  return { rows, response, clock, duration };
}

/** The model for the first `rows` rows of each series. Null if none has enough of them. */
export function chooseForAll(
  settings: AnalysisSettings,
  given: OpenRequest,
  survey: Survey,
  rows: number,
): ModelChoice | null {
  const responses = Math.min(survey.responses, MAX_SURVEYED.series);
  const choices = survey.groups.flatMap((group) =>
    Array.from({ length: responses }, (_, response) =>
      chooseModel(
        settings,
        given,
        trainingRows(settings, survey, group, response, [0, rows]),
        survey.isPositive,
      ),
    ),
  );
  const made = choices.filter((choice) => choice !== null);
  return made.length > 0 ? agreeOnModel(made) : null;
}

/**
 * A part of a yearly cycle passes for a trend, a walk or a step. So where the usual rows move slowly, and the
 * file has two years, this gives the rows of the first year if they show a yearly cycle.
 */
function rowsForYear(
  settings: AnalysisSettings,
  given: OpenRequest,
  survey: Survey,
  usual: number,
): number | null {
  if (survey.groups.length === 0) return null;
  const { rows, duration } = trainingRows(settings, survey, survey.groups[0], 0, [0, usual]);
  if (duration === 0 || duration >= YEAR) return null;
  const inYear = Math.ceil(((rows.length - 1) * YEAR) / duration);
  if (inYear > Math.min(survey.rows / 2 + 1, MAX_SURVEYED.rows)) return null;
  if (!chooseForAll(settings, given, survey, usual)?.movesSlowly) return null;
  // Rows that come unevenly may take a little longer to reach the year's end.
  const whole = Math.ceil(1.01 * inYear) + 1;
  const model = chooseForAll(settings, given, survey, whole);
  return model?.season && isYearly(model.season) && !model.step && !model.diff ? whole : null;
}

/**
 * The first quarter of the rows, or for a lone series the stable part of it. Training ends before a step, so that
 * the step raises an alarm. Only where too few rows precede it does training start after it.
 */
export function chooseTraining(
  settings: AnalysisSettings,
  given: OpenRequest,
  survey: Survey,
  name: string,
): { training: TrainingChoice; model: ModelChoice | null } {
  const quarter = usualTraining(survey, name);
  const year = rowsForYear(settings, given, survey, quarter);
  const usual = year ?? quarter;
  const training: TrainingChoice = {
    rows: usual,
    usual,
    isYear: year !== null,
    endsAt: null,
    startsAt: null,
  };
  if (survey.groups.length * survey.responses !== 1)
    return { training, model: chooseForAll(settings, given, survey, usual) };

  const { kind } = survey.index;
  // `from` takes a date or a number of the index, and one that was given stays.
  const mayStartLater = kind !== "row" && kind !== "text" && given.from === undefined;
  let start = 0;
  for (let steps = 0; ; steps++) {
    const series = trainingRows(settings, survey, survey.groups[0], 0, [start, start + training.rows]);
    const model = chooseModel(settings, given, series, survey.isPositive);
    if (!model?.step || steps === MAX_STEPS) return { training, model };
    const { row, coefficients } = model.step;
    const label = formatLabel(kind, series.rows[row].label);
    if (row >= Math.max(MIN_ROWS.training, coefficients + SPARE_ROWS) + startingRows(settings)) {
      Object.assign(training, { rows: row, endsAt: label });
    } else if (mayStartLater && start + row + usual + MIN_ROWS.monitored <= survey.rows) {
      start += row;
      Object.assign(training, { rows: usual, startsAt: label, endsAt: null });
    } else return { training, model };
  }
}
