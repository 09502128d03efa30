// What the reader is given besides the request, and what it gives back.
import type { ReadingConventions } from "./conventions.ts";
import type { ReadListener } from "./read/reading.ts";
import type { Row } from "./read/row.ts";
import type { IndexKind } from "./time/kinds.ts";
import type { RowIndex } from "./time/row-index.ts";

export interface ReadContext extends ReadListener {
  /** See `OutOfOrder`. */
  sort: boolean;
  /** Whether later runs will bring more rows, as to a daily job. */
  isJob?: boolean;
  /** Set where only the order of the rows matters, and not their moments. */
  needsOnlyOrder?: boolean;
  /** Of the job that is resumed. */
  conventions?: ReadingConventions;
  /** Takes the rows in order, before those of one time are combined. It gives each time's rows in one batch. */
  holdBack?<R extends Row>(rows: AsyncIterable<R[]>, labels: IndexKind): AsyncIterable<R[]>;
}

export interface Observations {
  /** As the user typed them. */
  responses: string[];
  /** The model's columns as the file spells them. */
  columns: { x: string[]; y: string[]; subtract: string | null; by: string | null; factor: string[] };
  /** Whether one of those has another beside it whose name differs only in case or spacing. */
  hasNamesakes: boolean;
  index: RowIndex;
  /** Each group's oldest first. A row's values are the regressors, the responses, then the column to subtract. */
  rows: AsyncIterable<Row[]>;
  unmatched: { file: number; join: number } | null;
  conventions(): ReadingConventions;
}
