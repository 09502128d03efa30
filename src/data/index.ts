// The reader's door. Behind it, bytes become a table (`container/`, `cells/`, `header/`), its first rows
// give a plan (`guess/`), and the plan gives the rows (`read/`). All that is loaded only when a table is opened.
import type { observe } from "./observations.ts";
import type { preview } from "./preview.ts";

export { fold } from "./cells/cells.ts";
export * from "./choices.ts";
export type { Observations, ReadContext } from "./contract.ts";
export { conventionsOfVersion1, type ReadingConventions } from "./conventions.ts";
export type { PreviewChoice } from "./preview.ts";
export { NO_CATEGORIES, OutOfOrder, type Row, SoundRow } from "./read/row.ts";
export type { DataRequest } from "./request.ts";
export {
  bytesSource,
  CHUNK_BYTES,
  CONVERTED_TO_UTC,
  checkHeld,
  checkSize,
  LIMITS,
  type Notify,
  recordSource,
  type Source,
} from "./source.ts";
export { endTogether } from "./time/bounds.ts";
export {
  CADENCE_UNITS,
  type Cadence,
  type CadenceUnit,
  commonestWait,
  countUnits,
  findCadence,
} from "./time/cadence.ts";
export { formatLabel, INDEX_KINDS, type IndexKind, isDated, isOrdered } from "./time/kinds.ts";
export { DAY, DAYS_SINCE_MONDAY, HOUR, periodStart } from "./time/periods.ts";
export type { RowIndex } from "./time/row-index.ts";
export { readNumber } from "./values/numbers.ts";

/** Opens the files and checks their columns. The rows are read as they are asked for. */
export const openObservations: typeof observe = async (...asked) =>
  (await import("./observations.ts")).observe(...asked);

/** The start of a table as it will be read. Notices and refusals are left to the analysis, which knows the model. */
export const previewTable: typeof preview = async (...asked) =>
  (await import("./preview.ts")).preview(...asked);
