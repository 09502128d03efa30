// What the layers below use of the reader. It runs container → cells → header → time → values → rows.
export { spanOf } from "./bounds.ts";
export { fold } from "./cells.ts";
export { conventionsOfVersion1, type ReadingConventions } from "./conventions.ts";
export { DATE_ORDERS, DAY, parseDate, periodStart } from "./dates.ts";
export { DECIMALS, readNumber } from "./numbers.ts";
export { type Observations, openObservations, type ReadContext } from "./observations.ts";
export { OutOfOrder } from "./order.ts";
export { type DataRequest, DUPLICATE_POLICIES, FILL_CODE_POLICIES } from "./request.ts";
export { formatLabel, INDEX_KINDS, type IndexKind, isDated, isOrdered, type RowIndex } from "./row-index.ts";
export type { Row } from "./rows.ts";
export { bytesSource, checkHeld, checkSize, LIMITS, mapBatches, type Notify, type Source } from "./source.ts";
export { CADENCE_UNITS, type Cadence, type CadenceUnit, countUnits, findCadence } from "./time/cadence.ts";
