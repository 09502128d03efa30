// In a large panel sorted by time, each row belongs to another monitor, which has long left the processor's
// cache: fetching it costs several times the row's arithmetic. So such rows are gathered into a buffer and
// handed on group by group. Each group's own order, and the order in which groups first appear, are kept.
import { NO_CATEGORIES, type Row } from "../../data/index.ts";

/** 32 MB, which gives each of 10,000 groups some 140 rows at a visit: often a whole training period, which then need not be held. */
const BUFFER_NUMBERS = 2 ** 22;
const BATCH_ROWS = 1024;
/** Rows are gathered if a batch has more groups than this. Fewer stay in the cache. */
const MIN_GROUPS = 200;

/** One group's rows in a buffer. */
interface Chain {
  group: string | null;
  first: number;
  last: number;
  /** The group of the row that followed its latest. */
  successor: Chain | undefined;
}

/**
 * A class, and its values a copy, because V8 follows what becomes of each literal. The first rows live through
 * the first training, from which it would conclude that all belong on the old heap: a third more time and memory.
 */
class UnpackedRow implements Row {
  declare key: number;
  declare label: number;
  declare written: number;
  declare line: number;
  declare values: number[];
  declare problem: null;
  declare cause: null;
  declare group: string | null;
  declare categories: readonly string[];

  constructor(key: number, written: number, line: number, values: number[], group: string | null) {
    this.key = key;
    this.label = key;
    this.written = written;
    this.line = line;
    this.values = values;
    this.problem = null;
    this.cause = null;
    this.group = group;
    this.categories = NO_CATEGORIES;
  }
}

class RowBuffer {
  rows = 0;
  readonly #width: number;
  readonly #capacity: number;
  /** For each row its key, the key as written, its line and its values. */
  readonly #numbers: Float64Array;
  /** For each row, the next of its group. */
  readonly #next: Int32Array;
  readonly #chains = new Map<string | null, Chain>();
  readonly #blank: number[];
  #latest: Chain | undefined;
  /** The few rows that are more than their numbers. */
  readonly #whole = new Map<number, Row>();

  constructor(values: number, maxNumbers: number) {
    this.#width = values + 3;
    this.#blank = Array.from({ length: values }, () => Number.NaN);
    this.#capacity = Math.ceil(maxNumbers / this.#width);
    this.#numbers = new Float64Array(this.#capacity * this.#width);
    this.#next = new Int32Array(this.#capacity);
  }

  /** Gives whether the buffer is then full. */
  add(row: Row): boolean {
    const at = this.rows++;
    const numbers = this.#numbers;
    const start = at * this.#width;
    numbers[start] = row.key;
    numbers[start + 1] = row.written;
    numbers[start + 2] = row.line;
    for (let i = 0; i < row.values.length; i++) numbers[start + 3 + i] = row.values[i];
    if (row.problem !== null || row.label !== row.key) this.#whole.set(at, row);
    this.#next[at] = -1;
    // Groups take turns in the same order again and again, which saves looking them up.
    const guess = this.#latest?.successor;
    let chain = guess?.group === row.group ? guess : this.#chains.get(row.group);
    if (chain === undefined) {
      chain = { group: row.group, first: at, last: at, successor: undefined };
      this.#chains.set(row.group, chain);
    } else {
      this.#next[chain.last] = at;
      chain.last = at;
    }
    if (this.#latest && guess !== chain) this.#latest.successor = chain;
    this.#latest = chain;
    return this.rows === this.#capacity;
  }

  *drain(): Generator<Row[]> {
    let batch: Row[] = [];
    for (const [group, { first }] of this.#chains) {
      this.#unpack(group, first, batch);
      if (batch.length < BATCH_ROWS) continue;
      yield batch;
      batch = [];
    }
    if (batch.length > 0) yield batch;
    this.rows = 0;
    this.#chains.clear();
    this.#latest = undefined;
    this.#whole.clear();
  }

  #unpack(group: string | null, first: number, into: Row[]): void {
    const [numbers, width, whole] = [this.#numbers, this.#width, this.#whole];
    for (let at = first; at >= 0; at = this.#next[at]) {
      const start = at * width;
      const values = this.#blank.slice();
      for (let i = 3; i < width; i++) values[i - 3] = numbers[start + i];
      const row = whole.size > 0 ? whole.get(at) : undefined;
      into.push(
        row ?? new UnpackedRow(numbers[start], numbers[start + 1], numbers[start + 2] | 0, values, group),
      );
    }
  }
}

function isWorthGathering(batch: Row[]): boolean {
  const [first] = batch;
  if (first === undefined || typeof first.label === "string" || first.categories.length > 0) return false;
  let changes = 0;
  for (let at = 1; at < batch.length; at++) if (batch[at].group !== batch[at - 1].group) changes++;
  return changes > batch.length / 2 && new Set(batch.map(({ group }) => group)).size > MIN_GROUPS;
}

/** The same rows, with those of a group brought together where that saves time. Not for a stream, which it would delay. */
export async function* regroup(
  batches: AsyncIterable<Row[]> | Row[][],
  bufferNumbers = BUFFER_NUMBERS,
): AsyncGenerator<Row[]> {
  let buffer: RowBuffer | undefined;
  let sinceLook = 0;
  for await (const batch of batches) {
    // Few groups that take turns are not counted again in every batch.
    if (buffer === undefined && sinceLook++ % 16 === 0 && isWorthGathering(batch)) {
      buffer = new RowBuffer(batch[0].values.length, bufferNumbers);
    }
    if (buffer === undefined) yield batch;
    else for (let at = 0; at < batch.length; at++) if (buffer.add(batch[at])) yield* buffer.drain();
  }
  if (buffer) yield* buffer.drain();
}
