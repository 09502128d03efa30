// Order and labels survive their container.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { utils, write } from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { conversionsFor, rangeIndex } from "../../../src/data/container/parquet-columns.ts";
import { rulesFor } from "../../../src/data/rules.ts";
import { fileSource } from "../../../src/node/sources.ts";
import { fixturePath } from "../../support/needs.ts";
import { isoDay, lines, range, read, readAll, workbook } from "../read.ts";

const fixture = (name) => readFileSync(fixturePath(`formats/${name}`));
const labelsOf = ({ rows }) => rows.map(([label]) => label);

test.each(["zoned-months.parquet", "zoned-months.json", "date-and-time.parquet", "across-1970.json"])(
  "%s gives the rows of its CSV",
  async (name) => {
    const { rows } = await read(fixture(name.replace(/\w+$/, "csv")));
    expect((await read(fixture(name))).rows).toEqual(rows.map(([label, y]) => [label, expect.closeTo(y, 9)]));
  },
);

test.each([
  ["range-index.parquet", {}, ["1871", "1872"]],
  ["weekly-periods.parquet", {}, ["2019-12-30", "2020-01-06"]],
  [
    "interval-column.parquet",
    { y: ["all"] },
    [expect.stringMatching(/^\d{4}-\d\d-\d\d$/), expect.anything()],
  ],
  ["float-groups.dta", { where: ["dose=0.1"] }, [expect.stringMatching(/\d/), expect.stringMatching(/\d/)]],
])("%s has its 120 rows", async (name, request, labels) => {
  const { rows } = await read(fixture(name), request);
  expect(labelsOf({ rows }).slice(0, 2)).toEqual(labels);
  expect([rows.length, rows[0][1]]).toEqual([120, expect.closeTo(10.345584, 5)]);
});

test.each([
  ["year", ["1990", "1995", "2000"]],
  ["week", ["1969-12-21", "1969-12-28", "1970-01-04"]],
  ["hour", ["2021-01-01 22:00:00", "2021-01-01 23:00:00", "2021-01-02"]],
  ["tokyo", ["2021-01-01", "2021-02-01", "2021-03-01"]],
])("pandas' %s in a Parquet file", async (column, labels) => {
  expect(labelsOf(await read(fixture("pandas-labels.parquet"), { index: [column] }))).toEqual(labels);
});

test("a zone that only Arrow's schema names", async () => {
  expect(labelsOf(await read(fixture("arrow-zone.parquet")))[0]).toBe("2021-01-01");
});

test("a 4-byte float names its group as it was typed", async () => {
  const groups = async (name, request) => [
    ...new Set(labelsOf(await readAll(fixture(name), { by: "dose", ...request }))),
  ];
  expect(await groups("pandas-labels.parquet", { index: ["year"] })).toEqual(["0.1", "0.000023"]);
  expect(await groups("float-groups.dta")).toContain("0.1");
});

test("a job of 1.1 keeps the groups and the order that it began with", async () => {
  const old = { index: [], kind: "row" };
  expect(labelsOf(await readAll(fixture("float-groups.dta"), { by: "dose" }, old))).toContain(
    "0.10000000149011612",
  );
  expect((await readAll('{"y":{"5":1,"3":2,"4":3}}', {}, old)).rows.map(([, y]) => y)).toEqual([2, 3, 1]);
});

test("R writes UTF-8 in Stata's format 110", async () => {
  const { rows } = await read(fixture("format-110.dta"), { where: ["g=Zürich"] });
  expect(rows[0]).toEqual(["21915", expect.closeTo(9.373546, 5)]);
});

test("Stata's weeks are its own", async () => {
  expect((await read(fixture("stata-weeks.dta"), { duplicates: "last" })).found.index.weeks).toBe("stata");
});

test.each([108, 110])("Stata's format %i, in a code page", async (version) => {
  const request = { y: ["y", "count"], factor: ["kind", "place"] };
  const { rows } = await readAll(fixture(`foreign-${version}.dta`), { ...request, encoding: "windows-1250" });
  expect(rows).toEqual([
    ["1990", 1.5, 1, "wet", "Łódź"],
    ["1991", expect.stringMatching(/missing/)],
    ["1992", 3, 2_147_483_646, "wet", "Łódź"],
  ]);
  expect((await readAll(fixture(`foreign-${version}.dta`), request)).notices).toMatch(
    /Windows-1252; 'encoding'/,
  );
});

test("a folder of Parquet parts is named as such", () => {
  const folder = mkdtempSync(join(tmpdir(), "parts-"));
  writeFileSync(join(folder, "part-00000.snappy.parquet"), "");
  expect(() => fileSource(folder, new AbortController().signal)).toThrow(/folder of Parquet parts.*one file/);
  rmSync(folder, { recursive: true });
});

describe("JSON", () => {
  test.each(['{"y":{"5":1,"3":2,"40":3}}', '{"5":{"y":1},"3":{"y":2},"40":{"y":3}}'])(
    "%s keeps its order",
    async (text) => {
      expect((await read(text, { index: ["none"] })).rows.map(([, y]) => y)).toEqual([1, 2, 3]);
      await expect(read(text)).rejects.toThrow(/3 comes after 5.*'index: none'/);
    },
  );

  test("keys that a program sorted as text are numbers again", async () => {
    const keys = range(12, String).sort();
    const { rows } = await read(`{"y":{${keys.map((key) => `"${key}":${key}.5`)}}}`);
    expect(rows).toEqual(range(12, (at) => [String(at), at + 0.5]));
  });

  test("years as fields stay behind the name of their row", async () => {
    const { rows } = await read(
      '[{"name":"y","2001":1,"2002":2,"2003":3},{"name":"z","2001":4,"2002":5,"2003":6}]',
    );
    expect(rows).toEqual([
      ["2001", 1],
      ["2002", 2],
      ["2003", 3],
    ]);
  });

  test("pandas' schema gives the zone", async () => {
    const schema = { fields: [{ name: "date", tz: "Asia/Kolkata" }, { name: "y" }] };
    const data = range(2, (at) => ({ date: `${isoDay(at)}T18:30:00.000Z`, y: at }));
    expect(labelsOf(await read(JSON.stringify({ schema, data })))).toEqual([isoDay(1), isoDay(2)]);
  });
});

describe("a workbook", () => {
  test("has a date for each row that it is merged over", async () => {
    const { rows } = await readAll(fixture("merged-cells.xlsx"), { by: "g" });
    expect(rows.slice(0, 2).map((row) => row.slice(0, 2))).toEqual([
      ["a", "1965-01-01"],
      ["b", "1965-01-01"],
    ]);
    expect(rows).toHaveLength(240);
  });

  test.each(["xlsx", "ods", "biff8"])("in %s may merge its title, header and groups", async (bookType) => {
    const sheet = utils.aoa_to_sheet([
      ["Sales"],
      ["shop", "year", "y", "", "z"],
      ["", "", "a", "b", "a"],
      ["n", 2001, 1, 2, 3],
      ["", 2002, 4, 5, 6],
      ["s", 2001, 7, 8, 9],
    ]);
    sheet["!merges"] = ["A1:E1", "A2:A3", "B2:B3", "C2:D2", "A4:A5"].map(utils.decode_range);
    const bytes = write(utils.book_new(sheet, "Data"), { bookType, type: "buffer" });
    const { rows, found } = await readAll(bytes, { y: ["all"], by: "shop" });
    expect(found.responses).toEqual(["y a", "y b", "z a"]);
    expect(rows).toEqual([
      ["n", "2001", 1, 2, 3],
      ["n", "2002", 4, 5, 6],
      ["s", "2001", 7, 8, 9],
    ]);
  });

  test.each([
    [
      "words under the name",
      [
        ["y", "Series"],
        ["see Data", 1],
        ["released", 2],
      ],
    ],
    [
      "only one of the columns",
      [
        ["year", "x"],
        [2001, 8],
        [2002, 9],
      ],
    ],
  ])("is not read from a first sheet with %s", async (_, First) => {
    const Data = [
      ["year", "x", "y"],
      [2001, 1, 2],
      [2002, 3, 4],
    ];
    const { rows, notices } = await read(workbook({ First, Data }), { x: ["x"] });
    expect(rows).toEqual([
      ["2001", 1, 2],
      ["2002", 3, 4],
    ]);
    expect(notices).toMatch(/^data.csv has several tables; reading only 2 "Data"[^\n]*$/);
  });
});

describe("two header rows", () => {
  const body = range(6, (at) => `${isoDay(at)},1,2,3,4`);

  test("as pandas writes them", async () => {
    const { found, rows, notices } = await read(fixture("two-header-rows.csv"), { y: ["all"] });
    expect([found.responses, found.index.names, rows.length, notices]).toEqual([
      ["y a", "y b"],
      ["date"],
      120,
      "",
    ]);
    await expect(read(fixture("two-header-rows.csv"))).rejects.toThrow(/no column "y".*"y a", "y b"/);
  });

  test.each([
    [
      ["Price,Close,Close,Open,Open", "Ticker,A,B,A,B", "Date,,,,"],
      ["Close A", "Close B", "Open A", "Open B"],
    ],
    [
      [",north,,south,", "date,low,high,low,high"],
      ["north low", "north high", "south low", "south high"],
    ],
    [
      [",y,y,y,y", ",1,2,3,4"],
      ["y 1", "y 2", "y 3", "y 4"],
    ],
    [
      ["date,a,b,c,d", ",kg,kg,m,m"],
      ["a", "b", "c", "d"],
    ],
    [
      ["Unit,kg,kg,m,m", "date,a,b,c,d"],
      ["a", "b", "c", "d"],
    ],
    [
      [",Monthly report,,,", "date,a,b,c,d"],
      ["a", "b", "c", "d"],
    ],
  ])("%j", async (header, names) => {
    expect((await read(lines(header, body), { y: ["all"] })).found.responses).toEqual(names);
    expect((await read(lines(header, body), { y: [names[1]] })).rows).toEqual(
      range(6, (at) => [isoDay(at), 2]),
    );
  });

  test("years above quarters", async () => {
    const text = lines(
      ",2019,,,,2020,,,,2021,",
      "series,Q1,Q2,Q3,Q4,Q1,Q2,Q3,Q4,Q1,Q2",
      "y,0,1,2,3,4,5,6,7,8,9",
    );
    expect((await read(text)).rows).toEqual(range(10, (at) => [`${2019 + (at >> 2)}-Q${1 + (at % 4)}`, at]));
  });
});

test("pandas' columns without names", async () => {
  const { found, rows } = await read(",0,1\n0,1.5,2.5\n1,3.5,4.5\n", { y: ["all"] });
  expect([found.responses, rows[1]]).toEqual([
    ["0", "1"],
    ["1", 3.5, 4.5],
  ]);
});

test.each([
  ["commit", ["8411554", "1234567", "70878e1"], {}],
  ["build", ["12e4567", "9a34b21", "0012345"], {}],
  ["build", ["4242617", "424e617", "1000000"], { index: ["build"] }],
])("hashes under %s are labels (%#)", async (name, hashes, request) => {
  const { rows, found } = await readAll(
    lines(
      `${name},y`,
      hashes.map((hash, at) => `${hash},${at}.5`),
    ),
    { y: ["all"], ...request },
  );
  expect(rows).toEqual(hashes.map((hash, at) => [hash, at + 0.5]));
  expect((await readAll(`${name},y\n2010112,1\n`, request, found.conventions())).found.index.kind).toBe(
    "text",
  );
});

test.each([
  "y\nTRUE\nFALSE\ntrue\n",
  "who,y\nann,True\nbob,False\ncy,True\n",
  '[{"y":true},{"y":false},{"y":true}]',
])("%j is 1, 0, 1", async (text) => {
  for (const y of ["y", "all"])
    expect((await read(text, { y: [y] })).rows.map(([, value]) => value)).toEqual([1, 0, 1]);
});

test("a first row of truth values that lacks its label is no detail of the header", async () => {
  await expect(read("step,y\n,False\n2,True\n3,False\n")).rejects.toThrow(/line 2.*the label is missing/);
});

test("the keys of JSON may have decimals, as those of pandas' float index do", async () => {
  const { rows } = await read('{"y": {"0.0": 4, "0.5": 3, "1.0": 2, "1.5": 1, "2.0": 5}}');
  expect(rows.slice(0, 2)).toEqual([
    ["0", 4],
    ["0.5", 3],
  ]);
});

test("a column of large numbers is a series, although its name begins like that of hashes", async () => {
  const { found } = await read("date,hashrate\n2024-01-01,1234567\n2024-01-02,1234890\n", { y: ["all"] });
  expect(found.responses).toEqual(["hashrate"]);
});

describe("pandas' notes in Parquet", () => {
  const noted = (note) => ({
    num_rows: 3n,
    key_value_metadata: [{ key: "pandas", value: JSON.stringify(note) }],
  });

  // The counts are the ordinals of pandas' periods.
  test.each([
    ["B", 13_044, "2020-01-01"],
    ["B", 13_047, "2020-01-06"],
    ["2M", 602, "2020-03"],
    ["15min", 26_297_295, "2020-01-01T00:15:00.000"],
    ["A-DEC", 50, "2020"],
  ])("a period of %s, number %i, is %s", (frequency, count, label) => {
    const metadata = noted({ columns: [{ field_name: "at", numpy_type: `period[${frequency}]` }] });
    const [convert] = conversionsFor(metadata, [{ name: "at" }], rulesFor({}));
    expect(convert(BigInt(count))).toBe(label);
  });

  test("falling years are labels, and falling row numbers are not", () => {
    const falling = (start) =>
      rangeIndex(noted({ index_columns: [{ name: null, start, stop: start - 3, step: -1 }] }));
    expect([falling(2000)?.start, falling(2)]).toEqual([2000, undefined]);
  });
});
