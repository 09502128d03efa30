import { InputError } from "../base/errors.ts";
import type { DateOrder, Decimal } from "./choices.ts";
import type { EncodingName } from "./time/encodings.ts";
import { type IndexKind, isDated } from "./time/kinds.ts";
import type { Weeks } from "./time/weeks.ts";

/** For each of a group's values: its unit, and its lowest and highest so far. Null where there was none yet. */
export interface GroupConventions {
  name: string | null;
  units: (string | null)[];
  ranges: ([number, number] | null)[];
  /** Under `duplicates: mean`: how many rows its times had. */
  size?: number;
  /** Under `duplicates: sum`: how many rows its latest time had, and how many times in a row had as many. */
  streak?: [rows: number, sums: number];
}

export interface TableConventions {
  /** The columns that label the rows. */
  index?: string[];
  kind?: IndexKind;
  timeEncoding?: EncodingName;
  dateOrder?: DateOrder;
  localDays?: boolean;
  easternMidnights?: boolean;
  weeks?: Weeks;
  decimal?: Decimal;
  /** The codes for a missing value that a file declared. */
  codes?: number[];
  /** The categories that are whole numbers, as they were first spelled. */
  levels?: string[];
  groups?: GroupConventions[];
}

/** How a file was read. A day's few new rows may be too few to show it, so a saved state remembers. */
export interface ReadingConventions extends TableConventions {
  /** Set for a job that the first release began, whose rows go on being read by its rules. */
  firstRelease?: boolean;
  /** The version of the rules of reading. A job that 1.0 or 1.1 began has none, and keeps the rules of 1.1. */
  edition?: 2;
  responses?: string[];
  joined?: TableConventions;
}

/** The conventions of a stored job of version 1, which kept part of them in other fields. */
export function conventionsOfVersion1(job: {
  habits?: unknown;
  labels?: unknown;
  responses?: unknown;
}): unknown {
  const { habits, labels: kind, responses } = job;
  // It did not remember a joined table, whose labels had to be of the main one's kind unless both were dates.
  const joined = isDated(kind as IndexKind) ? {} : { kind };
  return { ...(habits as object), firstRelease: true, kind, responses, joined };
}

/** Refuses to go on with a job of the first release whose rows would now be read otherwise. */
export function firstReleaseError(misreading: string, otherWay?: string): InputError {
  const ways = ["start a new state file from the whole series", otherWay].filter(Boolean).join(", or ");
  return new InputError(`the state was begun by page-cusum 1.0, which ${misreading}; ${ways}`);
}
