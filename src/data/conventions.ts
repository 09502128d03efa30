import type { DateOrder } from "./dates.ts";
import type { Decimal } from "./numbers.ts";
import type { IndexKind } from "./row-index.ts";

/** How a file was read. A day's few new rows may be too few to show it, so a saved state remembers. */
export interface ReadingConventions {
  /** Set for a job that the first release began, whose rows must go on being read as it read them. */
  firstRelease?: boolean;
  index?: string[];
  kind?: IndexKind;
  responses?: string[];
  decimal?: Decimal;
  dateOrder?: DateOrder;
  localDays?: boolean;
}

/** The conventions of a stored job of version 1, which kept part of them in other fields. */
export function conventionsOfVersion1(job: {
  habits?: unknown;
  labels?: unknown;
  responses?: unknown;
}): unknown {
  return { ...(job.habits as object), firstRelease: true, kind: job.labels, responses: job.responses };
}
