import { strToU8, zipSync } from "fflate";
import { bytesSource, formatLabel, OutOfOrder, openObservations } from "../../src/data/index.ts";

export function sourceOf(contents, name = "data.csv") {
  return bytesSource(name, typeof contents === "string" ? strToU8(contents) : contents);
}

/** A source that gives its bytes a few at a time, as a pipe may. */
export function trickle(contents, size) {
  const bytes = typeof contents === "string" ? strToU8(contents) : contents;
  async function* open() {
    for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
  }
  return { name: "pipe", live: true, open };
}

/** Each row as its label and values. A row's problem is thrown, as it is when the row is used. */
export async function read(contents, request = {}) {
  const notices = [];
  const source = contents.open ? contents : sourceOf(contents);
  const context = { sort: false, notify: (notice) => notices.push(notice) };
  const found = await openObservations(source, { y: ["y"], x: [], ...request }, context);
  const rows = [];
  for await (const batch of found.rows) {
    for (const { label, values, problem } of batch) {
      if (problem) throw new Error(problem);
      rows.push([formatLabel(found.index.kind, label), ...values]);
    }
  }
  return { rows, notices: notices.join("\n"), found };
}

/** A minimal xlsx. A cell is text, a number, or { serial } for a number formatted as a date. */
export function workbook(sheets) {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const cell = (value, place) => {
    if (typeof value === "string") return `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
    return `<c r="${place}" s="${value.serial ? 1 : 0}"><v>${value.serial ?? value}</v></c>`;
  };
  const row = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, i) => cell(value, `${"ABCDE"[i]}${at + 1}`)).join("")}</row>`;
  const each = (write) =>
    Object.keys(sheets)
      .map((name, i) => write(name, i + 1))
      .join("");
  const files = {
    "xl/workbook.xml": `<workbook ${main} xmlns:r="${relations}"><sheets>${each((name, n) => `<sheet name="${name}" sheetId="${n}" r:id="r${n}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, n) => `<Relationship Id="r${n}" Type="${relations}/worksheet" Target="worksheets/sheet${n}.xml"/>`)}<Relationship Id="s" Type="${relations}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet ${main}><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, i) => [
        `xl/worksheets/sheet${i + 1}.xml`,
        `<worksheet ${main}><sheetData>${rows.map(row).join("")}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
}

/** Like `read`, but a row with a problem has the cause in place of its values, and each row starts with its group. */
export async function readAll(contents, request = {}, conventions?) {
  return readInOrder(contents, request, conventions, false).catch((error) => {
    if (!(error instanceof OutOfOrder) || contents.live) throw error;
    return readInOrder(contents, request, conventions, true);
  });
}

async function readInOrder(contents, request, conventions, sort) {
  const [notices, errors, rows] = [[], {}, []];
  const found = await openObservations(
    contents.open ? contents : sourceOf(contents),
    { y: ["y"], x: [], ...request },
    {
      sort,
      conventions,
      notify: (notice) => notices.push(notice),
      onGroupError: (group, problem) => Object.assign(errors, { [group]: problem }),
    },
  );
  for await (const batch of found.rows) {
    for (const { group, label, values, cause, categories } of batch) {
      const start = [...(group === null ? [] : [group]), formatLabel(found.index.kind, label)];
      rows.push(cause ? [...start, cause] : [...start, ...values, ...categories]);
    }
  }
  return { rows, errors, notices: notices.join("\n"), found };
}

export const range = (count, make) => Array.from({ length: count }, (_, at) => make(at));
export const lines = (...parts) => `${parts.flat().join("\n")}\n`;
export const isoDay = (days) => new Date(Date.UTC(2021, 0, 1 + days)).toISOString().slice(0, 10);
