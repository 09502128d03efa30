import { InputError } from "../../base/errors.ts";
import { listed, quoted } from "../../base/wording.ts";
import { fold, isMissing } from "../cells/cells.ts";
import { DATE_ORDERS } from "../choices.ts";
import type { Notify } from "../source.ts";
import { evenness, isMonotone } from "../time/cadence.ts";
import { parseDate } from "../time/dates.ts";
import { isNamedFor } from "../time/names.ts";
import { toNumber } from "../values/numbers.ts";

/** A column, or several, that could be the time, with its labels in the first rows of one series. */
export interface Rival {
  columns: number[];
  name: string;
  labels: string[];
}

interface Judged extends Rival {
  /** Only their order counts. NaN where a label cannot be read. */
  times: number[];
  distinct: number;
}

const readable = (times: number[]): number[] => times.filter((time) => !Number.isNaN(time));

function judge(rival: Rival): Judged {
  const { labels } = rival;
  const readings = DATE_ORDERS.map((order) =>
    labels.map((label) => parseDate(label, order)?.time ?? Number.NaN),
  );
  if (!labels.some((label) => /\d[^\d.,]/.test(label))) readings.unshift(labels.map(toNumber));
  const merit = (times: number[]): number => 2 * readable(times).length + Number(isMonotone(readable(times)));
  const [times] = readings.toSorted((one, other) => merit(other) - merit(one));
  return { ...rival, times, distinct: new Set(labels.filter((label) => !isMissing(label))).size };
}

/** Whether no two rows are put in opposite orders. */
function agree({ times: one }: Judged, { times: other }: Judged): boolean {
  return one.every((_, a) => one.every((_, b) => !((one[a] - one[b]) * (other[a] - other[b]) < 0)));
}

/** The one that tells most rows apart, if all put the rows in the same order. */
function finest(rivals: Judged[]): Judged | undefined {
  const merit = ({ distinct, times }: Judged): number => 2 * distinct + Number(readable(times).length > 0);
  const [best] = rivals.toSorted((one, other) => merit(other) - merit(one));
  return rivals.every((rival) => agree(best, rival)) ? best : undefined;
}

/**
 * Of several columns of times, the one that the rows are about. Dates of release and the like stand back.
 * Where the rest disagree on the order, the one called `date` wins, or else the one that the file is sorted by.
 */
export function chooseAmongRivals(rivals: Rival[], file: string, notify: Notify): Rival {
  if (rivals.length === 1) return rivals[0];
  const subjects = rivals.filter(({ name }) => !isNamedFor("bookkeeping", name));
  const judged = (subjects.length > 0 ? subjects : rivals).map(judge);
  const varying = judged.filter(({ distinct }) => distinct > 1);
  const isEven = ({ times, distinct }: Judged): boolean =>
    distinct === times.length && evenness(readable(times)) > 0.8;
  const sorted = varying.filter(({ times }) => isMonotone(readable(times)));
  // A file may be sorted by another date than the one that its rows are about, which then is the regular one.
  const isSortedByOther = !sorted.some(isEven) && varying.some(isEven);
  const agreed = finest(judged);
  const chosen =
    agreed ??
    varying.find(({ name }) => fold(name) === "date") ??
    (isSortedByOther ? undefined : finest(sorted));

  const names = (some: Rival[]): string => listed(some.map(({ name }) => quoted(name)));
  if (chosen === undefined) {
    throw new InputError(
      `${file} has dates in ${names(judged)}, which put the rows in different orders; choose one with 'index'`,
    );
  }
  // A year and a month that merely repeat the date are not worth a word.
  const others = rivals.filter(
    ({ columns, name }) => columns !== chosen.columns && !(agreed && isNamedFor("year", name.split(",")[0])),
  );
  if (others.length > 0)
    notify(
      `${file}: rows are dated by ${quoted(chosen.name)}, not by ${names(others)}; 'index' chooses another`,
    );
  return chosen;
}
