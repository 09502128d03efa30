import { InputError, messageOf } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { checkSize, LIMITS, type Notify, prepend, type Source } from "../source.ts";
import type { FormatContext } from "./context.ts";
import { findTables, flatten, isRecord, KEY_MARK, namedByFirstRow } from "./json-shapes.ts";
import { splitLines, wholeLines } from "./lines.ts";
import { type Piece, recordPieces, typedRow, zonedText } from "./piece.ts";

/** Records may leave out a field that is missing, so this many of a file's are searched for names. */
const NAMING_RECORDS = 10_000;
/** Python writes these words, which JSON lacks. A string is matched only to be passed over. */
const STRING_OR_NON_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(NaN|-?Infinity)/g;

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(text.replace(STRING_OR_NON_NUMBER, (match, word) => (word ? `"${word}"` : match)));
  }
}

function parseOrRefuse(text: string, place: string): unknown {
  try {
    return parse(text);
  } catch (error) {
    throw new InputError(`${place} is not valid JSON: ${messageOf(error).replace(/\s+/g, " ")}`);
  }
}

/** The document with what parsing loses: the order of keys that are whole numbers, and the zones in pandas' schema. */
function withMetadata(document: unknown, text: string): unknown {
  if (!isRecord(document) && !Array.isArray(document)) return document;
  const { schema, data } = document as { schema?: { fields?: unknown }; data?: unknown };
  if (!Array.isArray(schema?.fields) || !Array.isArray(data))
    return /"\d+"\s*:/.test(text) ? parse(text.replace(/"(?=\d+"\s*:)/g, `"${KEY_MARK}`)) : document;
  for (const { name, tz } of schema.fields.filter(isRecord)) {
    for (const record of typeof tz === "string" ? data.filter(isRecord) : []) {
      const time = record[String(name)];
      if (typeof time === "string" && time.endsWith("Z"))
        record[String(name)] = zonedText(Date.parse(time), String(tz));
    }
  }
  return document;
}

/** Whether the lines so far are JSON Lines, or undefined if it takes another line to tell. */
function areJsonLines(lines: string[]): boolean | undefined {
  const [first, second] = lines.filter((line) => line.trim() !== "");
  if (first === undefined) return undefined;
  if (first.length > LIMITS.lineBytes) return false;
  try {
    const value = parse(first);
    return second !== undefined || (isRecord(value) && findTables(value, "").length === 0) || undefined;
  } catch {
    return false;
  }
}

async function* lineBatches(texts: AsyncIterable<string>, name: string): AsyncGenerator<string[]> {
  for await (const text of wholeLines(texts, name, LIMITS.archiveBytes)) yield splitLines(text);
}

/** One JSON document, read whole, or a record on each line, streamed. */
export async function* readJson(
  texts: AsyncIterable<string>,
  source: Source,
  { notify, rules }: FormatContext,
): AsyncGenerator<Piece> {
  const { name } = source;
  const rest = lineBatches(texts, name);
  let start: string[] = [];
  let byLine: boolean | undefined;
  while (byLine === undefined) {
    const next = await rest.next();
    if (next.done) break;
    start = start.concat(next.value);
    byLine = areJsonLines(start);
  }
  const batches = prepend(start, rest);
  if (byLine) return yield* readJsonLines(batches, source, notify);

  checkSize(name, source.size ?? 0, LIMITS.archiveBytes);
  let text = "";
  for await (const lines of batches) {
    text += `${lines.join("\n")}\n`;
    checkSize(name, text.length, LIMITS.archiveBytes);
  }
  const document = parseOrRefuse(text, name);
  const tables = findTables(rules.readsMetadata ? withMetadata(document, text) : document, name);
  if (tables.length === 0)
    throw new InputError(`${name} is JSON, but holds no list of records and no columns of numbers`);
  for (const { path, columns, rows } of tables) {
    yield* recordPieces(tables.length === 1 ? "" : path, columns, rows.length, (row) => rows[row]);
  }
}

async function* readJsonLines(
  batches: AsyncIterable<string[]>,
  source: Source,
  notify: Notify,
): AsyncGenerator<Piece> {
  const { name, live } = source;
  let columns: string[] | undefined;
  let known = new Set<string>();
  let header: string[] | null | undefined;
  let held: { line: number; fields: Map<string, unknown> }[] = [];
  let line = 0;

  const fieldsOf = (value: unknown): Map<string, unknown> | null => {
    if (isRecord(value)) return flatten(value);
    if (!Array.isArray(value)) throw new InputError(`${name}, line ${line} is not a record like the others`);
    const isFirst = header === undefined;
    if (isFirst) header = namedByFirstRow(value);
    if (isFirst && header) return null;
    return new Map(value.map((cell, at) => [header?.[at] ?? `V${at + 1}`, cell]));
  };
  const release = (): Piece => {
    const names = columns ?? [...new Set(held.flatMap(({ fields }) => [...fields.keys()]))];
    if (columns === undefined) known = new Set(names);
    columns = names;
    const rows = held.map(({ line, fields }) => {
      for (const [field, value] of fields) {
        if (known.has(field) || typeof value !== "number") continue;
        known.add(field);
        notify(`${name}: the field ${quoted(field)} first appears on line ${line}, too late to be a column`);
      }
      return typedRow(
        line,
        names.map((column) => fields.get(column)),
      );
    });
    held = [];
    return { part: "", columns, rows };
  };

  for await (const lines of batches) {
    for (const text of lines) {
      line++;
      const fields = text.trim() === "" ? null : fieldsOf(parseOrRefuse(text, `${name}, line ${line}`));
      if (fields) held.push({ line, fields });
    }
    if (held.length >= (columns || live ? 1 : NAMING_RECORDS)) yield release();
  }
  if (held.length > 0) yield release();
}
