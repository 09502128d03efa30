// The library's options for a whole table, which are looser about lists and numbers than the command's flags.

import type { OpenRequest } from "../analysis/contract/request.ts";
import type { DetectorOutcome, MonitorResult, SeriesName } from "../analysis/contract/result-types.ts";
import type { OneOrMany } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { Controls } from "../engine/runs/options.ts";
import { openTableData, type TableData } from "./in-memory.ts";

const LISTS = ["y", "x", "factor", "index", "joinIndex"] as const;
const BOUNDS = ["train", "from", "to", "section", "joinSection"] as const;
type Loose = (typeof LISTS)[number] | (typeof BOUNDS)[number] | "where" | "na" | "join";

/**
 * The flags of `page-cusum monitor`, in camel case.
 *
 * @example
 * const options: MonitorTableOptions = { y: "sales", by: "shop", season: true, train: "2023-12", joint: true };
 */
export interface MonitorTableOptions extends Omit<OpenRequest, Loose>, Controls {
  /** The response columns, or `all`. Default: the only numeric column. */
  y?: OneOrMany<string>;
  /** The regressor columns. An intercept is always included. */
  x?: OneOrMany<string>;
  /** Columns of categories, each of which gets dummies. */
  factor?: OneOrMany<string>;
  /** The column that labels the rows, or `none`. Default: detected. */
  index?: OneOrMany<string>;
  /** The number of training rows, a share such as `"50%"`, or the date of the last. Without it, `auto` is the default. */
  train?: number | string | Date;
  from?: number | string | Date;
  to?: number | string | Date;
  section?: number | string;
  /** `"COLUMN=VALUE"`, several of those, or `{ COLUMN: VALUE }`. */
  where?: OneOrMany<string> | Readonly<Record<string, OneOrMany<string | number>>>;
  /** Numbers that stand for a missing value. */
  na?: OneOrMany<number>;
  /** A table with further columns, matched by date. */
  join?: TableData;
  joinIndex?: OneOrMany<string>;
  joinSection?: number | string;
  /** The `state` of the last result, to continue from it; null to begin a job that can be continued. */
  state?: string | null;
  /** Adds a figure, or a whole report, to the result. */
  plot?: "svg" | "html";
  /** Adds the CSV of each monitored row's residual, detector and boundary to the result. */
  trace?: boolean;
  /** Where the data are a stream: called for each alarm as its row arrives. */
  onAlarm?(alarm: SeriesName & DetectorOutcome): void;
}

/**
 * The JSON of `page-cusum monitor`, and what the command would write elsewhere.
 *
 * @example
 * for (const series of result.series) console.log(series.group, series.error ?? series.results[0].label);
 */
export interface MonitorTableResult extends MonitorResult {
  /** What was assumed, skipped or put right. */
  notices: string[];
  /** Each of these is there if the option of its name was given. */
  state?: string;
  plot?: string;
  trace?: string;
}

const asList = <T>(value: OneOrMany<T>): T[] => [value].flat() as T[];

function asText(option: string, value: number | string | Date): string {
  if (!(value instanceof Date)) return String(value);
  if (Number.isNaN(value.getTime())) throw new InputError(`'${option}' is an invalid date`);
  return value.toISOString();
}

function asConditions(where: NonNullable<MonitorTableOptions["where"]>): string[] {
  if (typeof where === "string" || Array.isArray(where)) return asList(where as OneOrMany<string>);
  return Object.entries(where).flatMap(([column, values]) =>
    asList(values).map((value) => `${column}=${value}`),
  );
}

/** @internal */
export function buildRequest(options: MonitorTableOptions): OpenRequest {
  if (options.append && options.state === undefined) throw new InputError("'append' needs 'state'");
  if (typeof options.holdBack === "number" && options.state === undefined)
    throw new InputError("'holdBack' needs 'state'");
  // JSON and other languages write an option that is not given as null.
  const request: Record<string, unknown> = Object.fromEntries(
    Object.entries(options).filter(([option, value]) => value !== null || option === "clip"),
  );
  const convert = <K extends Loose>(
    option: K,
    to: (value: NonNullable<MonitorTableOptions[K]>) => unknown,
  ): void => {
    const value = options[option];
    if (value !== undefined && value !== null) request[option] = to(value);
  };
  for (const option of LISTS) convert(option, (names) => asList(names).map(String));
  for (const option of BOUNDS) convert(option, (value) => asText(option, value));
  convert("na", asList);
  convert("where", asConditions);
  convert("join", (table) => openTableData("the joined table", table).source);
  return request as unknown as OpenRequest;
}
