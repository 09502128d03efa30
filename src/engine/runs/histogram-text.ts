// A histogram in a run file: its counts in order, between spaces. −n stands for n empty bins, and
// empty bins at the end are left out.

const [SPACE, MINUS, ZERO] = [" ", "-", "0"].map((character) => character.charCodeAt(0));
const BINS_AT_ONCE = 4096;

// A bin adds at most two numbers, each of a space, a sign and 16 digits.
const bytes = new Uint8Array(BINS_AT_ONCE * 36);

/** Writes a space and a whole number, and gives the place after them. */
function put(number: number, at: number): number {
  bytes[at] = SPACE;
  bytes[at + 1] = MINUS;
  const size = Math.abs(number);
  let end = at + (number < 0 ? 3 : 2);
  for (let power = 10; power <= size; power *= 10) end++;
  for (let rest = size, place = end; rest > 0; rest = (rest - (rest % 10)) / 10)
    bytes[--place] = ZERO + (rest % 10);
  return end;
}

/** Writes up to `BINS_AT_ONCE` bins from `first` on. `cursor.next` is the first bin not yet accounted for. */
function putBins(counts: Float64Array, first: number, cursor: { next: number }): number {
  let at = 0;
  for (let bin = first; bin < Math.min(first + BINS_AT_ONCE, counts.length); bin++) {
    if (counts[bin] === 0) continue;
    if (bin > cursor.next) at = put(cursor.next - bin, at);
    at = put(counts[bin], at);
    cursor.next = bin + 1;
  }
  return at;
}

/** Each piece is overwritten by the next. */
export function* encodeHistogram(counts: Float64Array): Generator<Uint8Array> {
  const cursor = { next: 0 };
  for (let first = 0; first < counts.length; first += BINS_AT_ONCE) {
    // The very first number needs no space.
    const start = cursor.next === 0 ? 1 : 0;
    const end = putBins(counts, first, cursor);
    if (end > 0) yield bytes.subarray(start, end);
  }
}

/** Fills `counts` and gives their sum, or NaN if the text is no histogram of this size. */
export function decodeHistogram(text: string, counts: Float64Array): number {
  let [bin, total] = [0, 0];
  for (const number of text === "" ? [] : text.split(" ").map(Number)) {
    if (!Number.isSafeInteger(number) || bin >= counts.length) return Number.NaN;
    if (number < 0) {
      bin -= number;
    } else {
      counts[bin++] = number;
      total += number;
    }
  }
  return total;
}
