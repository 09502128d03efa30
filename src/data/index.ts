// What the layers below use of the reader. It runs container → cells → header → time → values → rows.

export { fold } from "./cells/cells.ts";
export { DATE_ORDERS, DECIMALS, DUPLICATE_POLICIES, FILL_CODE_POLICIES, FORMAT_NAMES } from "./choices.ts";
export { conventionsOfVersion1, type ReadingConventions } from "./conventions.ts";
export { type Observations, openObservations, type ReadContext } from "./observations.ts";
export { type PreviewChoice, previewTable } from "./preview.ts";
export type { DataRequest } from "./request.ts";
export { OutOfOrder } from "./rows/order.ts";
export type { Row } from "./rows/row.ts";
export { bytesSource, checkHeld, checkSize, LIMITS, mapBatches, type Notify, type Source } from "./source.ts";
export { spanOf } from "./time/bounds.ts";
export { CADENCE_UNITS, type Cadence, type CadenceUnit, countUnits, findCadence } from "./time/cadence.ts";
export { parseDate } from "./time/dates.ts";
export { formatLabel, INDEX_KINDS, type IndexKind, isDated, isOrdered } from "./time/kinds.ts";
export { DAY, periodStart } from "./time/periods.ts";
export type { RowIndex } from "./time/row-index.ts";
export { readNumber } from "./values/numbers.ts";
