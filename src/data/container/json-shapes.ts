import { InputError } from "../../base/errors.ts";
import { isValue } from "../cells/cells.ts";
import { checkHeld } from "../source.ts";
import { isDate } from "../time/dates.ts";

type Fields = Record<string, unknown>;

interface Grid {
  columns: string[];
  rows: unknown[][];
}

export interface JsonTable extends Grid {
  /** Where in the document it is, as `a.b`. */
  path: string;
}

const MAX_DEPTH = 8;
/** JavaScript sorts the keys of a record that are whole numbers. With this before them they keep their order. */
export const KEY_MARK = "\ue000";
const unmarked = (key: string): string => key.replaceAll(KEY_MARK, "");

/** The labels among the keys, in the text's order. If that is alphabetical, as 1, 10, 2, a program has sorted them. */
function labelsAmong(keys: string[]): string[] | null {
  const labels = keys.map(unmarked);
  if (labels.length === 0 || !labels.every((label) => /^-?\d+(\.\d+)?$/.test(label) || isDate(label)))
    return null;
  const isAlphabetical = labels.every(
    (label, at) => /^\d+$/.test(label) && (at === 0 || label > labels[at - 1]),
  );
  return isAlphabetical
    ? keys.toSorted((one, other) => Number(unmarked(one)) - Number(unmarked(other)))
    : keys;
}

export function isRecord(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const isScalar = (value: unknown): boolean => typeof value !== "object" || value === null;
const isColumn = (value: unknown): value is unknown[] => Array.isArray(value) && value.every(isScalar);
const isMatrix = (value: unknown): value is unknown[][] =>
  Array.isArray(value) && value.length > 0 && value.every(isColumn);
const isNumeric = (value: unknown): boolean =>
  typeof value === "number" || typeof value === "boolean" || (typeof value === "string" && isValue(value));

/** A record's fields, with those of nested records named as `outer.inner`. */
export function flatten(
  record: Fields,
  prefix = "",
  fields = new Map<string, unknown>(),
  depth = 0,
): Map<string, unknown> {
  for (const [key, value] of Object.entries(record)) {
    if (isRecord(value) && depth < MAX_DEPTH) flatten(value, `${prefix}${key}.`, fields, depth + 1);
    else fields.set(prefix + key, value);
  }
  return fields;
}

/** The first of several lists as their header, if it is all words. */
export function namedByFirstRow(first: unknown[]): string[] | null {
  return first.every((cell) => typeof cell === "string" && !isValue(cell)) ? first.map(String) : null;
}

function fromRecords(records: Fields[], labels?: string[]): Grid {
  const flat = records.map((record) => flatten(record));
  const names = new Set<string>();
  for (const fields of flat) for (const name of fields.keys()) names.add(name);
  checkHeld("JSON", flat.length, names.size);
  const columns = [...names];
  return labelled({ columns, rows: flat.map((fields) => columns.map((name) => fields.get(name))) }, labels);
}

function labelled({ columns, rows }: Grid, labels: unknown[] | undefined): Grid {
  if (!labels) return { columns, rows };
  const bare = labels.map((label) => (typeof label === "string" ? unmarked(label) : label));
  return { columns: ["", ...columns], rows: rows.map((row, at) => [bare[at], ...row]) };
}

/** JSON-stat, as Eurostat and PxWeb serve it, lists a cube's values with the last dimension running fastest. */
function fromCube({ dimension, id, value }: Fields): Grid | null {
  if (!isRecord(dimension) || isScalar(value)) return null;
  const names = id ?? dimension.id;
  if (!isColumn(names)) return null;
  const axes = names.map((name) => {
    const { index, label } = (dimension[String(name)] as { category?: Fields } | undefined)?.category ?? {};
    if (Array.isArray(index)) return index;
    const places = (index ?? label ?? {}) as Record<string, number>;
    return Object.keys(places)
      .sort((a, b) => places[a] - places[b])
      .map(unmarked);
  });
  const count = axes.reduce((product, axis) => product * axis.length, 1);
  checkHeld("JSON", count, axes.length + 1);
  const rows = Array.from({ length: count }, (_, cell) => {
    const row: unknown[] = [(value as Fields)[cell] ?? (value as Fields)[KEY_MARK + cell]];
    let rest = cell;
    for (const axis of axes.toReversed()) {
      row.unshift(axis[rest % axis.length]);
      rest = Math.floor(rest / axis.length);
    }
    return row;
  });
  return { columns: [...names.map(String), "value"], rows };
}

/** The ways to write a table as a list. */
const LIST_SHAPES: ((list: unknown[]) => Grid | null)[] = [
  // [{"date": …, "y": …}, …], unless the records are wrappers that each hold a table.
  (list) => {
    const wraps = (record: Fields): boolean =>
      Object.values(record).some(
        (value) => Array.isArray(value) && value.length > 1 && value.every(isRecord),
      );
    const hasNumber = (record: Fields): boolean =>
      Object.values(record).some((value) => typeof value === "number");
    if (!list.every(isRecord) || (list.every(wraps) && !list.some(hasNumber))) return null;
    return fromRecords(list);
  },
  // [["date", "y"], ["2024-01-01", 1.5], …], with or without the names.
  (list) => {
    if (!isMatrix(list)) return null;
    const columns = namedByFirstRow(list[0]);
    return { columns: columns ?? list[0].map((_, at) => `V${at + 1}`), rows: list.slice(columns ? 1 : 0) };
  },
  // [1.5, 2.5, …]
  (list) => (isColumn(list) ? { columns: ["V1"], rows: list.map((value) => [value]) } : null),
];

/** The ways to write a table as a record. pandas' names for them are in brackets. */
const RECORD_SHAPES: ((record: Fields) => Grid | null)[] = [
  fromCube,
  // {"columns": […], "index": […], "data": [[…], …]} (split)
  ({ columns, column_names, fields, index, data, values, rows }) => {
    const [heads, matrix] = [columns ?? column_names ?? fields, data ?? values ?? rows];
    const names = Array.isArray(heads) && heads.map((head) => (isRecord(head) ? (head.name ?? head) : head));
    if (!isColumn(names) || !isMatrix(matrix)) return null;
    return labelled({ columns: names.map(String), rows: matrix }, isColumn(index) ? index : undefined);
  },
  // {"date": […], "y": […]}
  (record) => {
    const lists = Object.entries(record).filter((entry): entry is [string, unknown[]] => isColumn(entry[1]));
    const length = Math.max(0, ...lists.map(([, list]) => list.length));
    const full = lists.filter(([, list]) => list.length === length);
    // Dates that are fewer than the values cannot be left out as if they were a detail.
    const short = lists.find(([, list]) => list.length < length && list.length > length / 2 && length > 4);
    if (short)
      throw new InputError(
        `the JSON column "${short[0]}" has ${short[1].length} values, but "${full[0][0]}" has ${length}`,
      );
    const rows = Array.from({ length }, (_, row) => full.map(([, list]) => list[row]));
    return length > 1 ? { columns: full.map(([name]) => name), rows } : null;
  },
  // {"2024-01-01": {"y": …}, …} (index), or {"2024-01-01": 1.5, …}
  (record) => {
    const labels = labelsAmong(Object.keys(record));
    if (labels === null) return null;
    const values = labels.map((label) => record[label]);
    if (values.every(isRecord)) return fromRecords(values, labels);
    return values.every(isScalar)
      ? labelled({ columns: ["value"], rows: values.map((value) => [value]) }, labels)
      : null;
  },
  // {"y": {"2024-01-01": …, …}, …} (columns)
  (record) => {
    const series = Object.values(record);
    if (!series.every(isRecord) || !series.every((one) => Object.values(one).every(isScalar))) return null;
    const labels = labelsAmong([...new Set(series.flatMap(Object.keys))]);
    const rows = labels?.map((label) => series.map((one) => one[label]));
    return labels && rows ? labelled({ columns: Object.keys(record), rows }, labels) : null;
  },
];

function* tablesIn(value: unknown, path: string[]): Generator<JsonTable> {
  if (isScalar(value) || path.length > MAX_DEPTH) return;
  const grid = Array.isArray(value) ? firstFit(LIST_SHAPES, value) : firstFit(RECORD_SHAPES, value as Fields);
  const found = grid?.rows.some((row) => row.some(isNumeric)) ? grid : null;
  if (found) yield { rows: found.rows, columns: found.columns.map(unmarked), path: unmarked(path.join(".")) };
  // A short list of numbers, such as a place's coordinates, may stand beside the real table.
  if (found && Array.isArray(value)) return;
  for (const [key, inner] of Object.entries(value as Fields)) {
    if (!found || (found.rows.length < 5 && !isColumn(inner) && !isMatrix(inner)))
      yield* tablesIn(inner, [...path, key]);
  }
}

function firstFit<T>(shapes: ((value: T) => Grid | null)[], value: T): Grid | null {
  for (const shape of shapes) {
    const grid = shape(value);
    if (grid) return grid;
  }
  return null;
}

/** The tables with numbers that a document holds at any depth, longest first. */
export function findTables(document: unknown, name: string): JsonTable[] {
  // Its observations are keyed by their places in lists elsewhere, and would pass for numbered rows.
  if (isRecord(document) && [document, document.data].some((part) => isRecord(part) && "dataSets" in part)) {
    throw new InputError(`${name} is SDMX-JSON; ask its publisher for CSV`);
  }
  return [...tablesIn(document, [])].sort((one, other) => other.rows.length - one.rows.length);
}
