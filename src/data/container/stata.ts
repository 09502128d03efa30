// Stata's .dta, formats 108 to 119, as its `help dta` describes them. No well-kept library reads it.

import { DAY } from "../time/periods.ts";
import type { FormatContext } from "./context.ts";
import { chunkDecoder } from "./decode.ts";
import { dateText, type Piece, recordPieces, Shown, single } from "./piece.ts";
import { type Layout, readLayout, type StataBytes, stataBytes } from "./stata-layout.ts";

const START_OF_1960 = Date.UTC(1960, 0, 1);

/** Periods are counted from the first of 1960. */
function inYear(count: number, perYear: number, mark: string, digits = 1): string {
  const years = Math.floor(count / perYear);
  return `${1960 + years}-${mark}${String(count - years * perYear + 1).padStart(digits, "0")}`;
}

/** By the letter after `%t` in a variable's display format. */
const TIME_FORMATS: Record<string, (count: number) => string> = {
  c: (milliseconds) => dateText(START_OF_1960 + milliseconds),
  // This clock counts leap seconds, and so is read up to 27 s late.
  C: (milliseconds) => dateText(START_OF_1960 + milliseconds),
  d: (days) => dateText(START_OF_1960 + days * DAY),
  // Stata's own spelling, by which its calendar of 52 weeks is known.
  w: (count) => inYear(count, 52, "w").replace("-w", "w"),
  m: (count) => inYear(count, 12, "", 2),
  q: (count) => inYear(count, 4, "Q"),
  h: (count) => inYear(count, 2, "H"),
};

/** By type code. Values from `missing` up stand for `.` and `.a` to `.z`. */
const NUMBER_TYPES: Record<
  number,
  { size: number; missing: number; read: (bytes: StataBytes, at: number) => number }
> = {
  65526: { size: 8, missing: 2 ** 1023, read: ({ view, little }, at) => view.getFloat64(at, little) },
  65527: { size: 4, missing: 2 ** 127, read: ({ view, little }, at) => view.getFloat32(at, little) },
  65528: { size: 4, missing: 2_147_483_621, read: ({ view, little }, at) => view.getInt32(at, little) },
  65529: { size: 2, missing: 32_741, read: ({ view, little }, at) => view.getInt16(at, little) },
  65530: { size: 1, missing: 101, read: ({ view }, at) => view.getInt8(at) },
};
const FLOAT = 65_527;
const LONG_STRING = 32_768;

/** Long strings lie after the data, each under the numbers of the variable and the row that first used it. */
function longStrings(bytes: StataBytes, { release, longStringsAt }: Layout): (at: number) => string {
  const strings = new Map<string, string>();
  const rowBytes = release === 117 ? 4 : 8;
  for (let at = longStringsAt; at > 0 && bytes.text(at, 3) === "GSO"; ) {
    const length = bytes.whole(at + 8 + rowBytes, 4);
    strings.set(
      `${bytes.whole(at + 3, 4)},${bytes.whole(at + 7, rowBytes)}`,
      bytes.text(at + 12 + rowBytes, length),
    );
    at += 12 + rowBytes + length;
  }
  const variableBytes = { 117: 4, 118: 2 }[release] ?? 3;
  return (at) =>
    strings.get(`${bytes.whole(at, variableBytes)},${bytes.whole(at + variableBytes, 8 - variableBytes)}`) ??
    "";
}

/** The sets of value labels by name. Each is a table of offsets, values and texts. */
function valueLabels(
  bytes: StataBytes,
  { release, nameBytes, labelsAt }: Layout,
  dataEnd: number,
): Map<string, Map<number, string>> {
  const sets = new Map<string, Map<number, string>>();
  const [open, close] = release >= 117 ? ["<lbl>", "</lbl>"] : ["", ""];
  let at = labelsAt || dataEnd;
  while (at + 4 + nameBytes < bytes.view.byteLength && bytes.text(at, open.length) === open) {
    at += open.length;
    const table = at + 4 + nameBytes + 3;
    const count = bytes.whole(table, 4);
    const texts = table + 8 + 8 * count;
    const end = table + bytes.whole(at, 4);
    const labels = new Map<number, string>();
    for (let entry = 0; entry < count; entry++) {
      const start = texts + bytes.whole(table + 8 + 4 * entry, 4);
      labels.set(
        bytes.view.getInt32(table + 8 + 4 * (count + entry), bytes.little),
        bytes.text(start, end - start),
      );
    }
    sets.set(bytes.text(at + 4, nameBytes), labels);
    at = end + close.length;
  }
  return sets;
}

/** Before format 118, a file does not say what its code page is. */
function textDecoder(
  name: string,
  { encoding, notify, rules }: FormatContext,
): (text: Uint8Array, release: number) => string {
  const [utf8, western] = [new TextDecoder(), new TextDecoder("windows-1252")];
  const decode = chunkDecoder(name, encoding, notify);
  return (text, release) => {
    if (release >= 118 || text.every((byte) => byte < 0x80)) return utf8.decode(text);
    if (!rules.readsMetadata) return western.decode(text);
    return decode(text) + decode(new Uint8Array());
  };
}

/** A labelled value keeps its number, and shows its label as its text. */
export function* readStata(contents: Uint8Array, name: string, context: FormatContext): Generator<Piece> {
  const bytes = stataBytes(contents, textDecoder(name, context));
  const layout = readLayout(bytes);
  const { variables, rows, dataAt } = layout;
  const sizes = variables.map(({ type }) => NUMBER_TYPES[type]?.size ?? (type === LONG_STRING ? 8 : type));
  const width = sizes.reduce((total, size) => total + size, 0);
  if (width === 0 || dataAt + rows * width > contents.length) throw new Error("it is cut short");
  const longString = longStrings(bytes, layout);
  const labelSets = valueLabels(bytes, layout, dataAt + rows * width);

  let offset = 0;
  const readers = variables.map(({ type, format, labelSet }, column): ((start: number) => unknown) => {
    const at = offset;
    offset += sizes[column];
    const number = NUMBER_TYPES[type];
    if (!number)
      return (start) => (type === LONG_STRING ? longString(start + at) : bytes.text(start + at, type));
    const asTime = TIME_FORMATS[/^%-?(?:t(.)|(d))/.exec(format)?.findLast(Boolean) ?? ""];
    const labels = labelSets.get(labelSet);
    // Before format 113, an integer has one missing value, the last of the 27.
    const missing = number.missing + (layout.release < 113 && type > FLOAT ? 26 : 0);
    const isSingle = type === FLOAT && context.rules.readsMetadata;
    return (start) => {
      const value = number.read(bytes, start + at);
      if (value >= missing) return null;
      const label = labels?.get(value);
      if (label !== undefined) return new Shown(value, label);
      return asTime?.(value) ?? (isSingle ? single(value) : value);
    };
  });
  const columns = variables.map((variable) => variable.name);
  yield* recordPieces("", columns, rows, (row) => readers.map((read) => read(dataAt + row * width)));
}
