// A first reading of the input, for what has to be chosen before the analysis proper.
import { type Observations, OutOfOrder, type RowIndex } from "../../data/index.ts";
import { responseOf } from "../design/model.ts";
import { openStoppable } from "../input/stoppable.ts";
import type { PassPlan } from "../panel/context.ts";
import { RowClock } from "../rows/clock.ts";
import { type HeldRows, hold, noRows } from "../rows/held-rows.ts";
import { type TrainingPeriod, trainingPeriod } from "../rows/training-period.ts";

export type SurveyPlan = Pick<PassPlan, "source" | "request" | "settings" | "host">;

export interface SurveyedGroup {
  clock: RowClock;
  /** Its first rows, held with their numbers. */
  first: HeldRows;
  /** Whether `first` has all that it will get. */
  isFull: boolean;
}

export interface Survey {
  index: RowIndex;
  responses: number;
  /** The usable rows of the median group. */
  rows: number;
  groups: SurveyedGroup[];
  /** Whether every response is positive in every row that was read. */
  isPositive: boolean;
  /** What is wrong with the first row that cannot be used. */
  problem: string | null;
}

/** A model is chosen from at most this many series, and this many rows of each. */
export const MAX_SURVEYED = { series: 30, rows: 50_000 };

const ignore = (): void => {};

/** The analysis will read the same rows again, and tell of whatever is wrong with them. */
export function openQuietly(plan: SurveyPlan, sort = false): Promise<Observations> {
  return openStoppable({ ...plan, sort }, { notify: ignore, onUndated: ignore, onGroupError: ignore });
}

/**
 * Counts the rows and holds each group's first ones. A stream is read only until one group's training rows are there.
 *
 * @param hasTrain whether `settings.train` is the training period. If not, as many rows as may be needed are held.
 */
export async function surveyInput(plan: SurveyPlan, hasTrain: boolean, sort = false): Promise<Survey> {
  const { source, request, settings } = plan;
  const { rows, index, responses } = await openQuietly(plan, sort);
  const counts = new Map<string | null, number>();
  const groups = new Map<string | null, SurveyedGroup & { period: TrainingPeriod | null }>();
  let isPositive = true;
  let problem: string | null = null;
  try {
    for await (const batch of rows) {
      for (const row of batch) {
        if (!groups.has(row.group) && groups.size * responses.length < MAX_SURVEYED.series) {
          const period = hasTrain ? trainingPeriod(settings, index, row.key, ignore) : null;
          groups.set(row.group, { clock: new RowClock(index), first: noRows(), isFull: false, period });
        }
        const group = groups.get(row.group);
        const number = group?.clock.count(row.key) ?? 0;
        problem ??= row.problem;
        if (row.problem !== null && request.missing !== "each") continue;
        counts.set(row.group, (counts.get(row.group) ?? 0) + 1);
        for (let at = 0; at < responses.length; at++)
          if (responseOf(settings, row, at) <= 0) isPositive = false;
        if (!group || group.isFull) continue;
        group.isFull = group.period?.excludes(row.key) === true;
        if (group.isFull) continue;
        hold(group.first, row, number);
        group.isFull = group.first.count === MAX_SURVEYED.rows || group.period?.isFull(group.first) === true;
      }
      if (source.live && [...groups.values()].some(({ isFull }) => isFull)) break;
    }
  } catch (error) {
    if (sort || source.live || !(error instanceof OutOfOrder)) throw error;
    return surveyInput(plan, hasTrain, true);
  }
  const sizes = [...counts.values()].sort((one, other) => one - other);
  const median = sizes[sizes.length >> 1] ?? 0;
  return {
    index,
    responses: responses.length,
    rows: median,
    groups: [...groups.values()],
    isPositive,
    problem,
  };
}
