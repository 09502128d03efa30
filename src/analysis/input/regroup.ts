// In a large panel sorted by time, each row belongs to another monitor, which has long left the processor's
// cache: fetching it costs several times the row's arithmetic. So such rows are gathered into a buffer and
// handed on group by group. Each group's own order, and the order in which groups first appear, are kept.
import { type Row, SoundRow } from "../../data/index.ts";

/** 32 MB, which gives each of 10,000 groups some 120 rows at a visit: often a whole training period, which then need not be held. */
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

class RowBuffer {
  rows = 0;
  readonly #width: number;
  readonly #capacity: number;
  /** For each row its key and its values. */
  readonly #numbers: Float64Array;
  /** For each row, the next of its group, its line, and what its clock adds to its key. */
  readonly #next: Int32Array;
  readonly #lines: Int32Array;
  readonly #offsets: Int32Array;
  readonly #chains = new Map<string | null, Chain>();
  readonly #blank: number[];
  #latest: Chain | undefined;
  /** The few rows that are more than their numbers. */
  readonly #whole = new Map<number, Row>();

  constructor(values: number, maxNumbers: number) {
    this.#width = values + 1;
    this.#blank = Array.from({ length: values }, () => Number.NaN);
    this.#capacity = Math.ceil(maxNumbers / (this.#width + 1.5));
    this.#numbers = new Float64Array(this.#capacity * this.#width);
    this.#next = new Int32Array(this.#capacity);
    this.#lines = new Int32Array(this.#capacity);
    this.#offsets = new Int32Array(this.#capacity);
  }

  /** Gives whether the buffer is then full. */
  add(row: Row): boolean {
    const at = this.rows++;
    const numbers = this.#numbers;
    const start = at * this.#width;
    numbers[start] = row.key;
    for (let i = 0; i < row.values.length; i++) numbers[start + 1 + i] = row.values[i];
    this.#lines[at] = row.line;
    const offset = (row.written - row.key) | 0;
    // Pages that are never written to take no memory.
    if (offset !== this.#offsets[at]) this.#offsets[at] = offset;
    if (row.problem !== null || row.label !== row.key || row.key + offset !== row.written)
      this.#whole.set(at, row);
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
      for (let i = 1; i < width; i++) values[i - 1] = numbers[start + i];
      const key = numbers[start];
      const row = whole.size > 0 ? whole.get(at) : undefined;
      into.push(row ?? new SoundRow(key, key + this.#offsets[at], this.#lines[at], values, group));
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
