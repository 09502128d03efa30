import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { countUnits, findCadence } from "../../../src/data/index.ts";
import { dateReader } from "../../../src/data/time/dates.ts";
import { readIsoDate } from "../../../src/data/time/iso.ts";
import { isoDay, lines, range, read, trickle } from "../read.ts";

const COUNT = 40;
const two = (number) => String(number).padStart(2, "0");
const date = (at) => new Date(`${isoDay(at)}T00:00Z`);
const [Y, M, D] = [
  (at) => date(at).getUTCFullYear(),
  (at) => date(at).getUTCMonth() + 1,
  (at) => date(at).getUTCDate(),
];
const named = (locale, style) => (at) =>
  new Intl.DateTimeFormat(locale, { ...style, timeZone: "UTC" }).format(date(at));
/** Spells the periods from the first of 2005 on, `perYear` of them in a year. */
const periods = (perYear, spell) => (at) => spell(2005 + Math.floor(at / perYear), 1 + (at % perYear));
const quarter = periods(4, (y, q) => `${y}-Q${q}`);
const month = periods(12, (y, m) => `${y}-${two(m)}`);
const week = (at) => `2022-W${two(at + 1)}`;
const fiscal = (at) => `${2000 + at}/${two(at + 1)}`;
const hour = (at) => new Date(Date.UTC(2021, 0, 1, at + 1, 30)).toISOString().slice(0, 19).replace("T", " ");
const hours = (spell) => (at) => spell(...hour(at).match(/\d+/g));
const monthName = (m) => "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ")[m - 1];

const SPELLINGS = [
  ["ts", (at) => date(at) / 1000, isoDay],
  ["time", (at) => +date(at), isoDay],
  ["open_time", (at) => date(at) * 1000, isoDay],
  ["timestamp", (at) => `${+date(at)}000000`, isoDay],
  ["when", (at) => `${date(at) / 1000}.0`, isoDay],
  ["", (at) => +date(at), isoDay],
  ["date", (at) => Date.UTC(1960 + at, 0), (at) => `${1960 + at}-01-01`],
  [
    "MESS_DATUM",
    hours((y, m, d, h) => y + m + d + h),
    (at) => hour(at).replace(":30:", ":00:").replace(" 00:00:00", ""),
  ],
  ["TIMESTAMP_START", hours((y, m, d, h, n) => y + m + d + h + n), hour],
  ["date", (at) => 2021001 + at, isoDay],
  ["date", (at) => `2021-0${two(at + 1)}`, isoDay],
  ["date", (at) => `"${named("de-DE", { dateStyle: "long" })(at)}"`, isoDay],
  ["date", (at) => `"${named("fr-FR", { dateStyle: "medium" })(at)}"`, isoDay],
  ["date", (at) => `"${named("es-ES", { dateStyle: "long" })(at)}"`, isoDay],
  ["date", named("ko-KR", {}), isoDay],
  ["date", (at) => isoDay(at).slice(2), isoDay],
  ["date", (at) => `${two(M(at))}.${two(D(at))}.${Y(at)}`, isoDay],
  ["date", (at) => `${isoDay(7 * at)}/${isoDay(7 * at + 6)}`, (at) => isoDay(7 * at)],
  ["date", (at) => `${isoDay(at)} 00:00 PST`, isoDay],
  [
    "time",
    (at) => `${isoDay(at)} 14:00 ${at < 20 ? "EST" : "EDT"}`,
    (at) => `${isoDay(at)} ${at < 20 ? 19 : 18}:00:00`,
  ],
  ["time", (at) => `${hour(at)} Europe/Paris`, hour],
  ["time", (at) => `${hour(at)} +0000 UTC`, hour],
  ["time", (at) => `${hour(at).replace(" ", "T")}+00:00[Europe/London]`, hour],
  ["time", (at) => `"${hour(at)},000"`, hour],
  ["time", hours((y, m, d, h, n) => `Fri ${monthName(m)} ${d} ${h}:${n}:00 UTC ${y}`), hour],
  [
    "time",
    hours((y, m, d, h, n) => `Fri ${monthName(m)} ${d} ${y} ${h}:${n}:00 GMT+0000 (Greenwich Mean Time)`),
    hour,
  ],
  ["time", hours((y, m, d, h, n) => `${d}/${monthName(m)}/${y}:${h}:${n}:00 +0000`), hour],
  ["time", hours((y, m, d, h, n) => `${y}-${m}-${d}_${h}-${n}-00`), hour],
  ["time", hours((y, m, d, h, n) => `${m}/${d}/${y} ${h}:${n}`), hour],
  ["YEAR,MO,DY", (at) => [Y(at), M(at), D(at)], isoDay],
  ["day,month,year", (at) => [D(at), monthName(M(at)), Y(at)], isoDay],
  ["Jahr,Monat,Tag", (at) => [Y(at), M(at), D(at)], isoDay],
  ["YEAR,DOY", (at) => [2021, at + 1], isoDay],
  ["#YY,MM,DD,hh,mm", hours((y, m, d, h, n) => [y, m, d, h, n]), hour],
  ["year,doy,hhmm", hours((y, _, d, h, n) => [y, d, Number(h + n)]), hour],
  ["date,hour,minute", hours((y, m, d, h, n) => [`${y}-${m}-${d}`, +h, n]), hour],
  ["time,date", hours((y, m, d, h, n) => [`${h}:${n}`, `${y}-${m}-${d}`]), hour],
  ["week", week, week],
  ["week", (at) => 202201 + at, week],
  ["year_week", (at) => `2022-${two(at + 1)}`, week],
  ["p", (at) => `2022w${at + 1}`, week],
  ["p", (at) => `KW ${at + 1}/2022`, week],
  ["year,week", (at) => [2022, at + 1], week],
  ["year,period", periods(12, (y, m) => [y, `M${two(m)}`]), month],
  ["p", periods(12, (y, m) => `${y}:${m}`), month],
  ["p", periods(12, (y, m) => `${y}MM${two(m)}`), month],
  ["p", periods(12, (y, m) => `${monthName(m)} '${two(y - 2000)}`), month],
  ["month", periods(12, (y, m) => `${two(m)}.${y}`), month],
  ["date", periods(12, (y, m) => `${two(m)}/01/${y}`), (at) => `${month(at)}-01`],
  ["date", periods(12, (y, m) => `01/${two(m)}/${y}`), (at) => `${month(at)}-01`],
  ["date", periods(12, (y, m) => `${two(m)}.01.${y}`), (at) => `${month(at)}-01`],
  ["date", periods(4, (y, q) => `${3 * q - 2}/1/${y}`), periods(4, (y, q) => `${y}-${two(3 * q - 2)}-01`)],
  ...[
    (y, q) => `${q}Q${y}`,
    (y, q) => `Q${q}-${two(y - 2000)}`,
    (y, q) => `Q${q}'${two(y - 2000)}`,
    (y, q) => `${two(y - 2000)}Q${q}`,
    (y, q) => `Q${q} FY${y}`,
    (y, q) => `${y}:0${q}`,
    (y, q) => `${y}-${q}`,
    (y, q) => `${y}K${q}`,
    (y, q) => `${y}-T${q}`,
    (y, q) => `${y} ${["I", "II", "III", "IV"][q - 1]}`,
    (y, q) => `${y} Quarter ${q}`,
    (y, q) => `${q}. Quartal ${y}`,
    (y, q) => `${monthName(3 * q - 2)}-${monthName(3 * q)} ${y}`,
  ].map((spell) => ["p", periods(4, spell), quarter]),
  ["p", periods(2, (y, h) => `${y}-S${h}`), periods(2, (y, h) => `${y}-H${h}`)],
  ["p", fiscal, fiscal],
  ["census", (at) => 1700 + 5 * at, (at) => String(1700 + 5 * at)],
  ["year", (at) => fiscal(at).replace("/", "-"), fiscal],
  ["p", (at) => `FY${2000 + at}-${2001 + at}`, fiscal],
  ["p", (at) => `FY${two(at)}`, (at) => String(2000 + at)],
  ["x", (at) => (2015 + at / 12).toFixed(3), (at) => `${2015 + Math.floor(at / 12)}-${two(1 + (at % 12))}`],
];

test.each(SPELLINGS.map(([name, spell, label]) => [name, String(spell(0)), spell, label]))(
  "%s %s is put in order from either end",
  async (name, _, spell, label) => {
    const rows = range(COUNT, (at) => `${spell(at)},${at}.5`);
    const expected = range(COUNT, (at) => [label(at), at + 0.5]);
    expect((await read(lines(`${name},y`, rows))).rows).toEqual(expected);
    const reversed = await read(lines(`${name},y`, rows.toReversed()));
    expect(reversed.rows).toEqual(expected);
    expect(reversed.notices).toMatch(/newest row first/);
  },
);

test.each([
  ["ids of ten digits", "id", (at) => 1_614_556_800 + at],
  ["seconds since the start", "time", (at) => 100_000_000 + at],
])("%s stay numbers", async (_, name, spell) => {
  const { found } = await read(
    lines(
      `${name},y`,
      range(9, (at) => `${spell(at)},1.5`),
    ),
  );
  expect(found.index).toMatchObject({ kind: "number", time: null });
});

test("a rising total is no clock", async () => {
  const { found } = await read(
    lines(
      "gdp,y",
      range(9, (at) => `${1e9 + at ** 2 * 7919},1.5`),
    ),
  );
  expect(found.index.kind).toBe("row");
});

test("a week 53 that ISO lacks keeps its place and its name", async () => {
  const weeks = ["2014-W52", "2014-W53", "2015-W01", "2015-W53", "2016-W01"];
  expect(
    (
      await read(
        lines(
          "week,y",
          weeks.map((label) => `${label},1`),
        ),
      )
    ).rows.map(([label]) => label),
  ).toEqual(weeks);
});

test("falling labels in an unknown spelling are refused", async () => {
  const text = lines(
    "time,y",
    range(9, (at) => `14:0${9 - at},1`),
  );
  await expect(read(text)).rejects.toThrow(/seem to run newest first.*'index: none'/);
});

test("a stream waits until 2005:1 shows what it is", async () => {
  const text = lines(
    "obs,y",
    range(
      9,
      periods(4, (y, q) => `${y}:${q},1`),
    ),
  );
  expect((await read(trickle(text, 9))).rows[8][0]).toBe("2007-Q1");
});

describe("years with a fraction", () => {
  const text = (spell) =>
    lines(
      "time,y",
      range(36, (at) => `${spell(at)},${at}`),
    );
  test.each([
    ["starts of months", (at) => (2005 + at / 12).toFixed(2), "month", 12],
    ["middles of months", (at) => (2005 + (at + 0.5) / 12).toFixed(3), "month", 12],
    ["quarters", (at) => 2005 + at / 4, "quarter", 4],
    ["2005.01 to 2005.12", periods(12, (y, m) => y + m / 100), "month", 12],
    ["2005.1 to 2005.4", periods(4, (y, q) => `${y}.${q}`), "quarter", 4],
  ])("%s follow the calendar", async (_, spell, unit, perYear) => {
    const { rows, found } = await read(text(spell), { from: "2006", to: "2006" });
    expect(rows.map(([, value]) => value)).toEqual(range(perYear, (at) => perYear + at));
    const times = rows.map(([label]) => found.index.time(found.index.keysOf("from", label).first + 1e-9));
    expect(findCadence(times)).toEqual({ unit, step: 1 });
    expect(times.map((time) => countUnits(unit, time) % perYear)).toEqual(range(perYear, (at) => at));
  });
});

describe("of two columns of dates", () => {
  const scattered = (at) => isoDay(400 + ((at * 17) % 31));
  const table = (header, first, second = isoDay) =>
    lines(
      `${header},y`,
      range(20, (at) => `${first(at)},${second(at)},${at}`),
    );

  test.each([
    ["release_date,month", (at) => isoDay(at + 30)],
    ["realtime_start,period", () => isoDay(900)],
    ["shipped,ordered", scattered],
    ["day_of_file,period", () => isoDay(900)],
  ])("%s are dated by the second, with a notice", async (header, first) => {
    const { rows, notices } = await read(table(header, first));
    expect(rows).toEqual(range(20, (at) => [isoDay(at), at]));
    expect(notices).toMatch(/rows are dated by/);
  });

  test("years win over the date of an update", async () => {
    expect((await read(table("last_updated,year", scattered, (at) => 1990 + at))).rows[0]).toEqual([
      "1990",
      0,
    ]);
  });

  test.each([
    [scattered, (at) => isoDay((at * 7) % 23)],
    [(at) => isoDay(at * at), (at) => isoDay((at * 7) % 20)],
  ])("neither is taken where nothing tells which (%#)", async (first, second) => {
    await expect(read(table("a,b", first, second))).rejects.toThrow(/dates in "a", "b".*'index'/);
  });
});

test.each([
  [(at) => Date.UTC(2020, at + 1, 0), "month", 1],
  [(at) => Date.UTC(2020, 6 * at), "quarter", 2],
  [(at) => Date.UTC(2020, 0, 28 * at), "week", 4],
  [(at) => Date.UTC(2020, 0, 10 * at), "day", 10],
  [(at) => Date.UTC(2021, 0, 4 + at + 2 * Math.floor(at / 5)), "weekday", 1],
  [(at) => Date.UTC(2020, 0, 1, at), "time", 3_600_000],
])("cadence %# is %s", (time, unit, step) => {
  expect(findCadence(range(30, time))).toEqual({ unit, step });
});

test("the quick reader of ISO dates agrees with Date, and with the general reader on damaged ones", () => {
  const general = dateReader("day", undefined);
  const moment = { key: 0, written: 0 };
  const read = (text, start, end) =>
    readIsoDate(Buffer.from(text), start, end, moment) ? moment.key : Number.NaN;
  const endings = fc.constantFrom(
    ...[
      [10, ""],
      [16, "Z"],
      [19, "Z"],
      [23, "Z"],
      [19, "-03:30"],
      [23, "+01:00"],
      [16, "-0330"],
      [21, "+0545"],
    ],
    ...[
      [23, "456+01:00"],
      [23, "456789Z"],
      [19, "-03"],
      [19, " +0100"],
    ],
  );
  fc.assert(
    fc.property(
      fc.integer({ min: -5e13, max: 2e14 }),
      endings,
      fc.nat(32),
      fc.constantFrom(..."0369-: x"),
      (time, [length, zone], at, character) => {
        const text = new Date(time).toISOString().slice(0, length) + zone;
        // Date knows no space before an offset, none of whole hours and nothing below a millisecond.
        const expected =
          Date.parse(text.replace(" ", "").replace(/:\d\d-03$/, "$&:00")) + Number(`0.${/^\d*/.exec(zone)}`);
        if (!text.includes("-02-29")) expect(read(text, 0, text.length)).toBeCloseTo(expected, 1);
        const damaged = text.slice(0, at) + character + text.slice(at + 1);
        const quick = read(`7,${damaged}5`, 2, 2 + damaged.length);
        if (!Number.isNaN(quick)) expect(quick).toBe(general(damaged));
      },
    ),
    { seed: 3, numRuns: 3000 },
  );
});
