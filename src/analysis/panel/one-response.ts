// A row cut down to one of its responses: the regressors, that response, and any column to subtract.
import { quoted } from "../../base/wording.ts";
import type { Row } from "../../data/index.ts";
import type { ModelSettings } from "../contract/term-options.ts";
import type { Context } from "./context.ts";

export function valuesOf({ x, subtract }: ModelSettings, values: number[], response: number): number[] {
  const own = values.slice(0, x.length);
  own.push(values[x.length + response]);
  if (subtract !== null) own.push(values[values.length - 1]);
  return own;
}

/** Gives a function that makes the row of each response. It has a problem only if its own values have. */
export function splitRow({ settings, responses, inputName }: Context, row: Row): (response: number) => Row {
  const { x, subtract } = settings;
  // The reader's words are for the first value that is missing.
  const firstMissing = row.problem === null ? -1 : row.values.findIndex(Number.isNaN);
  const isWhollyFaulty = row.values.every(Number.isNaN);
  return (response) => {
    const own = { ...row, values: valuesOf(settings, row.values, response) };
    if (isWhollyFaulty || firstMissing < x.length || firstMissing === x.length + response) return own;
    const missing = own.values.findIndex(Number.isNaN);
    if (missing < 0) return { ...own, problem: null, cause: null };
    const column = `column ${quoted(missing === x.length ? responses[response] : (subtract ?? ""))}`;
    own.problem = `${inputName}, line ${row.line}, ${column}: the value is missing`;
    own.cause = `a missing value in ${column}`;
    return own;
  };
}

/** The first response that a row with a problem has all the values for, or −1. */
export function findComplete({ settings, responses }: Context, { values }: Row): number {
  const first = settings.x.length;
  const isShared = (at: number): boolean => at < first || at >= first + responses.length;
  if (values.some((value, at) => isShared(at) && Number.isNaN(value))) return -1;
  const complete = responses.findIndex((_, response) => !Number.isNaN(values[first + response]));
  return values.some(Number.isNaN) ? complete : -1;
}
