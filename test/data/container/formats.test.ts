import { readFileSync } from "node:fs";
import { utils, write } from "@e965/xlsx";
import { gzipSync, strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { afterEach, describe, expect, test, vi } from "vitest";
import { InputError } from "../../../src/base/errors.ts";
import { fixturePath } from "../../support/needs.ts";
import { lines, range, read, readAll, trickle, workbook } from "../read.ts";

// In text, 1.234 beside 963 could be a thousand.
const ROWS = [
  ["2021-01-01", 1.234],
  ["2021-01-02", 963],
  ["2021-01-03", -3],
];
const DATES = ROWS.map(([date]) => date);
const VALUES = ROWS.map(([, y]) => y);
const RECORDS = ROWS.map(([date, y]) => ({ date, y }));
const fixture = (name) => readFileSync(fixturePath(`formats/${name}`));
const byKey = (key, value) => Object.fromEntries(ROWS.map((row) => [key(row[0]), value(row[1])]));
const same = (value) => value;

afterEach(() => {
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
});

describe("JSON", () => {
  test.each([
    ["records", RECORDS],
    ["records within a reply, as FRED's", { count: 3, units: "lin", observations: RECORDS }],
    [
      "records after a page count, as the World Bank's",
      [{ page: 1, total: 3 }, RECORDS.map((record) => ({ country: { id: "AR" }, ...record })).reverse()],
    ],
    ["records within records", { Results: { series: [{ id: "A", data: RECORDS }] } }],
    ["columns, beside a pair of coordinates", { place: [52.5, 13.4], daily: { date: DATES, y: VALUES } }],
    ["lists under a header", [["date", "y"], ...ROWS]],
    ["pandas' columns", { y: byKey(Date.parse, same) }],
    ["pandas' index", byKey(same, (y) => ({ y }))],
    ["pandas' split", { columns: ["y"], index: DATES.map(Date.parse), data: VALUES.map((y) => [y]) }],
    ["pandas' table", { schema: { fields: [{ name: "date" }, { name: "y" }] }, data: RECORDS }],
  ])("%s", async (_, document) => {
    for (const text of [JSON.stringify(document), JSON.stringify(document, null, 2)]) {
      expect((await read(text)).rows).toEqual(ROWS);
      expect((await read(trickle(text, 3))).rows).toEqual(ROWS);
    }
  });

  test("JSON-stat is a long table", async () => {
    const dimension = {
      geo: { category: { index: { DE: 1, AT: 0 } } },
      time: { category: { index: ["2020", "2021"] } },
    };
    const cube = JSON.stringify({
      id: ["geo", "time"],
      size: [2, 2],
      dimension,
      value: { 0: 1, 2: 3, 3: 4 },
    });
    expect((await read(cube, { y: ["value"], where: ["geo=DE"] })).rows).toEqual([
      ["2020", 3],
      ["2021", 4],
    ]);
  });

  test("lines may lack a field, hold NaN or nest", async () => {
    const text = lines('{"t":1,"tags":[1,2]}', "", '{"m":{"y":NaN},"t":2}', '{"t":3,"m":{"y":5}}');
    const missing = expect.stringMatching(/missing value/);
    expect((await readAll(text, { y: ["m.y"] })).rows).toEqual([
      ["1", missing],
      ["2", missing],
      ["3", 5],
    ]);
  });

  test("a document may be longer than a line of text", async () => {
    const text = JSON.stringify(range(30_000, (t) => ({ t, y: 1, note: "x".repeat(20) })));
    expect((await read(text)).rows).toHaveLength(30_000);
  });

  test.each([
    ['{"t":1,"y":2}\n{"t":2,"y":\n', /line 2 is not valid JSON/],
    ['[{"t":1,"y":2},\n{"t":2', /data.csv is not valid JSON/],
    ['[{"a":"b"}]', /holds no list of records/],
    ['{"date":[1,2,3,4],"y":[1,2,3,4,5]}', /"date" has 4 values, but "y" has 5/],
    ['{"dataSets":[{"observations":{"0":[1]}}]}', /SDMX-JSON/],
  ])("%j is refused", async (text, cause) => {
    await expect(read(text)).rejects.toThrow(cause);
  });

  test("a header in brackets is text", async () => {
    expect((await read("[s],y\n1,2\n")).rows).toEqual([["1", 2]]);
  });
});

describe("workbooks", () => {
  const sheet = [["date", "y"], ...VALUES.map((y, day) => [{ serial: 44197 + day }, y])];
  const edited = (edit) => {
    const files = Object.entries(unzipSync(workbook({ Chart: [], Data: sheet }))).map(([name, bytes]) => [
      name,
      strFromU8(bytes),
    ]);
    return zipSync(Object.fromEntries(files.map(([name, text]) => [name, strToU8(edit(text, name))])));
  };

  test.each(["xlsx", "xlsb", "biff8", "ods"])("%s, in any zone", async (bookType) => {
    vi.stubEnv("TZ", "America/Los_Angeles");
    const cells = [
      ["Sales"],
      [],
      ["date", "y"],
      ...VALUES.map((y, day) => [{ t: "n", v: 44197 + day, z: "yyyy\\-mm\\-dd" }, y]),
    ];
    const bytes = write(utils.book_new(utils.aoa_to_sheet(cells), "Data"), { bookType, type: "buffer" });
    expect((await read(bytes)).rows).toEqual(ROWS);
    expect((await read(bytes, { decimal: "comma" })).rows).toEqual(ROWS);
  });

  test("a display format that the library cannot convert draws no noise", async () => {
    const book = utils.book_new(utils.aoa_to_sheet([["date", "y"], ...ROWS]), "Data");
    const files = unzipSync(write(book, { bookType: "ods", type: "buffer" }));
    const style = '<number:date-style style:name="N99"><number:quarter/></number:date-style>';
    files["content.xml"] = strToU8(
      strFromU8(files["content.xml"]).replace("<office:automatic-styles>", `$&${style}`),
    );
    const noise = vi.spyOn(console, "error");
    expect((await read(zipSync(files))).rows).toEqual(ROWS);
    expect(noise).not.toHaveBeenCalled();
    noise.mockRestore();
  });

  test("an ods with dates as LibreOffice stores them", async () => {
    vi.stubEnv("TZ", "Asia/Tokyo");
    const cell = (type, value) =>
      `<table:table-cell office:value-type="${type}" ${value}><text:p>shown</text:p></table:table-cell>`;
    const header = ["date", "y"].map((name) => cell("string", "").replace("shown", name)).join("");
    const rows = [
      header,
      ...ROWS.map(
        ([date, y]) => cell("date", `office:date-value="${date}"`) + cell("float", `office:value="${y}"`),
      ),
    ];
    const body = rows
      .map(
        (row) =>
          `<table:table-row>${row}<table:table-cell table:number-columns-repeated="16382"/></table:table-row>`,
      )
      .join("");
    const files = unzipSync(
      write(utils.book_new(utils.aoa_to_sheet([[1]]), "Data"), { bookType: "ods", type: "buffer" }),
    );
    files["content.xml"] = strToU8(
      strFromU8(files["content.xml"]).replace(/<table:table-row[\s\S]*<\/table:table-row>/, body),
    );
    expect((await read(zipSync(files))).rows).toEqual(ROWS);
  });

  test("dates stored as text are not in the machine's zone", async () => {
    vi.stubEnv("TZ", "Asia/Tokyo");
    const bytes = edited((text) =>
      text.replace(/s="1"><v>4419(\d)/g, (_, day) => `s="${day % 2}" t="d"><v>2021-01-0${day - 6}T00:00:00`),
    );
    expect((await read(bytes)).rows).toEqual(ROWS);
  });

  test("a chart sheet is passed over", async () => {
    const bytes = edited((text, name) =>
      name.endsWith("sheet1.xml")
        ? "<chartsheet><sheetPr/></chartsheet>"
        : text.replace('/worksheet" Target="worksheets/sheet1', '/chartsheet" Target="worksheets/sheet1'),
    );
    expect((await read(bytes)).rows).toEqual(ROWS);
  });

  test("a lost sheet draws a notice", async () => {
    const { "xl/worksheets/sheet1.xml": _, ...files } = unzipSync(edited(same));
    expect((await read(zipSync(files))).notices).toMatch(/sheet "Chart" of data.csv cannot be read/);
  });
});

test.each(["snappy", "gzip"])("Parquet with %s", async (codec) => {
  const bytes = fixture(`${codec}.parquet`);
  expect((await read(bytes)).rows).toEqual(ROWS);
  await expect(read(bytes, { y: ["count"] })).rejects.toThrow(/row 2, column "count": the value is missing/);
});

test.each([114, 117, 118, 119])("Stata's format %s", async (version) => {
  const bytes = fixture(`stata-${version}.dta`);
  const request = {
    y: ["y", "single", "small", "medium", "large", "kind"],
    factor: ["place"],
    index: ["qtr"],
  };
  expect((await readAll(bytes, request)).rows).toEqual([
    ["1959-Q4", 1.5, Math.fround(0.1), -5, -300, -70000, 1, "Köln"],
    ["1960-Q1", expect.stringMatching(/missing value in column "y"/)],
    ["1960-Q2", -1250.125, 3, 100, 300, 70000, 1, "Köln"],
  ]);
  const picked = await read(bytes, { where: ["kind=wet", "note=first"], index: ["day"] });
  expect(picked.rows.map(([label]) => label)).toEqual(["2021-01-01", "2021-01-03"]);
});

test.each(["stata-114.dta", "stata-118.dta", "snappy.parquet"])("%s cut short is refused", async (name) => {
  const bytes = fixture(name);
  for (const fraction of [0.02, 0.3, 0.9]) {
    await expect(read(bytes.subarray(0, fraction * bytes.length))).rejects.toThrow(InputError);
  }
});

test("a gzip of several members is read where the platform stops after the first", async () => {
  const members = ["date,y\n2021-01-01,1.5\n", "2021-01-02,2.5\n", "2021-01-03,3.5\n"].map((text) =>
    gzipSync(strToU8(text)),
  );
  const Native = DecompressionStream;
  let calls = 0;
  vi.stubGlobal(
    "DecompressionStream",
    class {
      constructor(format) {
        if (calls++ === 0) throw new TypeError("Junk found after end of compressed data");
        Object.assign(this, (({ readable, writable }) => ({ readable, writable }))(new Native(format)));
      }
    },
  );
  expect((await read(Buffer.concat(members))).rows).toHaveLength(3);
  expect(calls).toBe(4);
});

test.each([
  ["\xfd7zXZ\0\0", /unpack it first/],
  ['// flows\n[{"y": 1}]\n', /JSON under a comment/],
  ['```json\n[{"y": 1}]\n```\n', /JSON under a comment or a code fence/],
  ["ARROW1\0\0", /save it as Parquet/],
  ["<!DOCTYPE html>\n<p>1,2</p>", /web page/],
])("%j is refused with what to do", async (start, cause) => {
  await expect(read(Buffer.from(start, "latin1"))).rejects.toThrow(cause);
});

test("JSON may describe its columns as records", async () => {
  expect(
    (await read(JSON.stringify({ fields: [{ name: "date" }, { name: "y" }], data: ROWS }))).rows,
  ).toEqual(ROWS);
});

test.each([
  ["day", "2021-03-27", "2021-03-29"],
  ["hour", "2020-12-31 23:00:00", "2021-01-01 01:00:00"],
  ["quarter", "1969-Q4", "1970-Q2"],
])("pandas' times by the %s in a Parquet file", async (column, first, last) => {
  const { rows } = await read(fixture("pandas-times.parquet"), { index: [column] });
  expect([rows[0][0], rows[2][0]]).toEqual([first, last]);
});
