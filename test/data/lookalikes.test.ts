// Shapes that are near to one another, of which only one may be read as time, as a detail or as a code.
import { describe, expect, test } from "vitest";
import { isoDay, lines, range, read, readAll } from "./read.ts";

const COUNT = 30;
const MONTHS = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember".split(
  " ",
);
const ENGLISH = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const two = (number) => String(number).padStart(2, "0");
const value = (at) => 20.25 + at;
/** Spells the periods from the first of 2010 on, `perYear` of them in a year. */
const periods = (perYear, spell) => (at) => spell(2010 + Math.floor(at / perYear), 1 + (at % perYear));
const year = periods(1, String);
const fiscal = periods(1, (y) => `${y}/${y - 1999}`);
const quarter = periods(4, (y, q) => `${y}-Q${q}`);
const month = periods(12, (y, m) => `${y}-${two(m)}`);
const rows = (label) => range(COUNT, (at) => `${label(at)};${value(at)}`);
const expected = (label) => range(COUNT, (at) => [label(at), value(at)]);

test.each([
  ["when", periods(4, (y, q) => `${y}${q}`), quarter],
  ["when", periods(4, (y, q) => `Q${q}${y - 2000}`), quarter],
  ["when", periods(4, (y, q) => `${y} (Q${q})`), quarter],
  ["when", periods(4, (y, q) => `${y} - Q${q}`), quarter],
  ["when", periods(4, (y, q) => `${q}. Vj. ${y}`), quarter],
  ["when", periods(4, (y, q) => `${y}KW0${q}`), quarter],
  ["when", periods(4, (y, q) => `${["First", "Second", "Third", "Fourth"][q - 1]} quarter ${y}`), quarter],
  ["when", periods(52, (y, w) => `${y}KW${two(w)}`), periods(52, (y, w) => `${y}-W${two(w)}`)],
  ["when", periods(12, (y, m) => `${y - 2000}-${ENGLISH[m - 1]}`), month],
  ["when", periods(12, (y, m) => `${two(m)}/${y - 2000}`), month],
  ["when", periods(12, (y, m) => `${ENGLISH[m - 1]} ${y}${y > 2011 ? " (p)" : ""}`), month],
  ["when", periods(1, (y) => `${y}${y > 2037 ? "*" : ""}`), year],
  ["when", periods(1, (y) => `${y - 2000}/${y - 1999}`), fiscal],
  ["when", periods(1, (y) => `${y} to ${y + 1}`), fiscal],
  ["when", (at) => `${isoDay(at)}+01:00`, isoDay],
  ["when", (at) => `w/e ${isoDay(at)}`, isoDay],
  ["when", (at) => `Samstag, ${at + 1}. Januar 2021`, isoDay],
  ["when", (at) => `${two(at + 1)}.01.2021 00:00 - ${two(at + 1)}.01.2021 01:00`, isoDay],
  ["when", (at) => `1/${at + 1}/2021, 1:05:00\u202fPM`, (at) => `${isoDay(at)} 13:05:00`],
  ["when", (at) => `${isoDay(at)} 12:00:00 America/New_York`, (at) => `${isoDay(at)} 12:00:00`],
  [";", periods(12, (y, m) => `${y};${MONTHS[m - 1]}`), month],
  ["Jahr;Quartal", periods(4, (y, q) => `${y};${q}. Quartal`), quarter],
  ["fiscal_year;fiscal_quarter", periods(4, (y, q) => `${y};${q}`), quarter],
  ["agency;year_nu;month_nu", periods(12, (y, m) => `USGS;${y};${m}`), month],
  ["year;month;decimal date", periods(12, (y, m) => `${y};${m};${(y + (m - 0.5) / 12).toFixed(4)}`), month],
  [";when", (at) => `${COUNT - at};${year(at)}`, year],
  ["a;b", periods(12, (y, m) => `${ENGLISH[m - 1]};${y}`), month],
])("newest first under %j, case %#", async (header, spell, label) => {
  const text = lines(`${header};y`, rows(spell).reverse());
  expect((await read(text)).rows).toEqual(expected(label));
});

test("a resumed job finds both of two unnamed columns", async () => {
  const conventions = { index: ["", ""], kind: "month" };
  expect((await readAll(";;y\n2012;Juli;5\n", {}, conventions)).rows).toEqual([["2012-07", 5]]);
});

test("a year that is printed once holds for its other months, and its average is no month", async () => {
  const body = rows(periods(12, (y, m) => `${m === 1 ? y : ""};${ENGLISH[m - 1]}`));
  const found = await read(lines("Year;Month;y", body.toSpliced(12, 0, ";Annual;5")));
  expect(found.rows).toEqual(expected(month));
  expect(found.notices).toMatch(/given that of the row above\n.*annual averages/);
});

describe("what only looks like time", () => {
  test("the regions of a long table are no quarters", async () => {
    const text = lines("year;region;y", rows(periods(4, (y, region) => `${y};${region}`)));
    await expect(read(text)).rejects.toThrow(/duplicate date 2010/);
  });

  test.each([
    ["debt", (at) => 1.6e9 - 1e7 * at, "row"],
    ["day", (at) => `${two(at + 1)}-Jan`, "text"],
    ["step", (at) => 20_101 + at, "number"],
  ])("%s", async (name, spell, kind) => {
    const { found, rows: got } = await read(lines(`${name};y`, rows(spell)));
    expect([found.index.kind, got[0][1]]).toEqual([kind, value(0)]);
  });

  test("columns named for years stay columns beside the series that is wanted", async () => {
    expect((await read("obs,y,2019,2020,2021\n1,5,1,2,3\n2,6,1,2,3\n")).rows).toEqual([
      ["1", 5],
      ["2", 6],
    ]);
    const bare = "1990,1995,2000,2005,2010,2015\n1,2,3,4,5,6\n";
    expect((await read(bare, { y: ["V6"] })).rows).toEqual([
      ["1", 2015],
      ["2", 6],
    ]);
  });
});

test.each([
  ["footnotes", (y) => `${y}${y > 2037 ? " (p)" : ""}`, ""],
  ["a number format", (y) => `${y}.0`, ""],
  ["the FAO's flags", (y) => `Y${y},Y${y}F`, ",A"],
])("years across with %s", async (_, spell, flag) => {
  const text = lines(
    `item,${range(COUNT, periods(1, spell))}`,
    `y,${range(COUNT, (at) => value(at) + flag)}`,
  );
  expect((await read(text)).rows).toEqual(expected(year));
});

describe("rows and details", () => {
  test("a first row of 1, 2, 3 is a row", async () => {
    expect((await read("t,x,y\n1,2,3\n2,5,7\n3,5,8\n")).rows).toEqual([
      ["1", 3],
      ["2", 7],
      ["3", 8],
    ]);
  });

  test.each([
    ["bare field widths", lines("date;y", "10;8", rows(isoDay))],
    [
      "field widths with their types",
      lines(
        "site;date;y",
        "5s;10d;12n",
        rows((at) => `a;${isoDay(at)}`),
      ),
    ],
    ["a database's count of rows", lines("date;y", rows(isoDay), "(30 rows)")],
    ["a header after a star", lines("* date y", rows(isoDay)).replaceAll(";", " ")],
    [
      "a remark after the last cell",
      lines("date y", rows(isoDay).with(29, `${isoDay(29)} ${value(29)} Provisional`)).replaceAll(";", " "),
    ],
  ])("%s", async (_, text) => {
    expect((await read(text)).rows).toEqual(expected(isoDay));
  });

  test("'y: all' takes a series that opens with its publisher's mark for a gap", async () => {
    const { found } = await readAll(lines("date;y", "2020-12-31;ND", rows(isoDay)), { y: ["all"] });
    expect(found.responses).toEqual(["y"]);
  });
});

describe("cells", () => {
  const withCell = (cell, ...more) => lines("date;y", rows(isoDay).with(7, `${isoDay(7)};${cell}`), more);
  const eighth = async (text) => (await readAll(text)).rows[7][1];

  test.each(["5e", "5P", "5 pe", "5#", "5ᵖ", "5 (1)", "5 [note 2]", "5 (prov.)"])(
    "%s is flagged",
    async (cell) => {
      expect(await eighth(withCell(cell))).toBe(5);
    },
  );

  test("a percent sign may stand within an accountant's brackets", async () => {
    expect((await read("y\n1.5%\n(2.5%)\n")).rows).toEqual([
      ["1", 1.5],
      ["2", -2.5],
    ]);
  });

  test.each([-999.25, -888, -9990, -9.99e8, -1e10])("%s is a fill code", async (code) => {
    expect(await eighth(withCell(code))).toMatch(/fill code/);
  });

  test.each(["# missing = -1", "# -1 = missing", "# A value of -1 indicates no data"])("%s", async (line) => {
    expect(await eighth(`${line}\n${withCell(-1)}`)).toMatch(/code -1/);
  });

  test("999 is a value if a larger one comes long after it", async () => {
    const later = range(100, (at) => `${isoDay(COUNT + at)};${at === 90 ? 1500 : 30}`);
    expect(await eighth(withCell(999, ...later))).toBe(999);
  });
});
