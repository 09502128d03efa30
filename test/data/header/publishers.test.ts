// Small files with made-up numbers, each in the shape in which a publisher or a logger writes.
import { describe, expect, test } from "vitest";
import { isoDay, lines, range, read, readAll, trickle, workbook } from "../read.ts";

const value = (at) => 20.25 + at;
const daily = (spell = (day, y) => `${day},${y}`) => range(12, (at) => spell(isoDay(at), value(at)));
const DAYS = range(12, (at) => [isoDay(at), value(at)]);
const ALL = { y: ["all"] };

test.each([
  ["FRED-QD", lines("sasdate,y", "factors,1", "transform,5", daily()), ALL],
  [
    "numbered columns",
    lines(
      "date,y,x",
      "1,2,3",
      daily((d, y) => `${d},${y},7`),
    ),
    {},
  ],
  ["bracketed column numbers", lines("date,y", "(1),(2)", daily()), ALL],
  [
    "units that begin with digits",
    lines(
      "date;y",
      ";2015=100",
      daily((d, y) => `${d};${y}`),
    ),
    ALL,
  ],
  [
    "yfinance",
    lines(
      "Price,y,Open",
      "Ticker,ABC,ABC",
      "Date,,",
      daily((d, y) => `${d},${y},7`),
    ),
    {},
  ],
  [
    "the Federal Reserve",
    lines(
      '"Series Description","Yield"',
      '"Unit:","Percent"',
      '"Multiplier:","1"',
      '"Currency:","NA"',
      '"Time Period","y"',
      daily(),
    ),
    {},
  ],
  [
    "the Bundesbank",
    lines(
      '"",y,y_FLAGS',
      '"",A long title,',
      "unit,PROZENT,",
      "unit multiplier,One,",
      "Decimals,2,",
      "Time format code,P1D,",
      "last update,2021-03-09 08:15:00,",
      daily((d, y) => `${d},${y},`),
    ),
    {},
  ],
  [
    "the Reserve Bank of Australia",
    lines(
      "F1 RATES",
      "Title,y",
      "Description,A rate",
      "Frequency,Daily",
      "Type,Original",
      "Units,Per cent",
      "",
      "",
      "Source,RBA",
      "Publication date,04-Mar-2021",
      "Series ID,FIRM",
      daily(),
    ),
    {},
  ],
  [
    "the Australian Bureau of Statistics",
    workbook({
      Index: [["About"]],
      Data1: [
        ["", "Persons ;"],
        ["Unit", "000"],
        ["Series Type", "Trend"],
        ["Collection Month", 1],
        ["Series Start", { serial: 44197 }],
        ["Series End", { serial: 44208 }],
        ["No. Obs", 12],
        ["Series ID", "y"],
        ...range(12, (at) => [{ serial: 44197 + at }, value(at)]),
      ],
    }),
    {},
  ],
  [
    "the USGS",
    lines(
      "# Provisional data",
      "#",
      "agency_cd\tsite_no\tdatetime\ty\ty_cd",
      "5s\t15s\t20d\t14n\t10s",
      daily((d, y) => `USGS\t01646500\t${d}\t${y}\tA`),
    ),
    {},
  ],
  [
    "a Campbell logger",
    lines(
      '"TOA5","Site","CR1000","1234","CR1000.Std.32","CPU:a.CR1","5678","Daily"',
      '"TIMESTAMP","RECORD","y"',
      '"TS","RN","Deg C"',
      '"","","Avg"',
      daily((d, y) => `"${d} 00:00:00",7,${y}`),
    ),
    {},
  ],
  [
    "a buoy, newest first",
    lines(
      "#YY  MM DD hh mm    y WVHT",
      "#yr  mo dy hr mn degC    m",
      daily((d, y) => `${d.replaceAll("-", " ")} 00 00 ${y}   MM`).reverse(),
    ),
    {},
  ],
  ["a header after a bare hash", lines("#date,y", daily()), ALL],
  [
    "a header after a word",
    lines(
      "#Version: 1.0",
      "#Fields: date y",
      daily((d, y) => `${d} ${y}`),
    ),
    {},
  ],
  [
    "a header between rules",
    lines(
      "# Readings",
      "# date  y",
      "# ----  -",
      daily((d, y) => `${d} ${y}`),
    ),
    {},
  ],
  [
    "a MATLAB comment",
    lines(
      "% Means for 1951-1980",
      "%  8.1 9.2 7.7",
      "%",
      "% Year, Month, Day, y",
      daily((d, y) => `${d.replaceAll("-", "  ")} ${y}`),
    ),
    {},
  ],
  [
    "no header, under prose",
    lines(
      "# these are the means",
      daily((d, y) => `${d.replaceAll("-", "  ")} ${y}`),
    ),
    { y: ["V4"] },
  ],
])("%s", async (_, contents, request) => {
  expect((await read(contents, request)).rows).toEqual(DAYS);
  if (!/newest/.test(_)) expect((await read(trickle(contents, 11), request)).rows).toEqual(DAYS);
});

test("details under the header are said to be passed over, and a spoilt first date is not one", async () => {
  expect((await read(lines("t,y", "Transform:,5", "1,7", "2,8"))).notices).toMatch(
    /passed over 1 line.*"Transform:,5"/,
  );
  await expect(read(lines("date,y", "2021-13-45,5", daily()))).rejects.toThrow(
    /"2021-13-45" is not a valid date/,
  );
  await expect(read(lines("date,y", ",5", daily()))).rejects.toThrow(/line 2.*label is missing/);
});

test("NOAA's monthly means, with a header that does not fit", async () => {
  const text = lines(
    "#  (-99.99 missing data;  -1 no data for #daily means in month)",
    "#            decimal     average   #days",
    range(
      14,
      (at) =>
        `${1958 + Math.floor((at + 2) / 12)}  ${1 + ((at + 2) % 12)}  ${(1958.208 + at / 12).toFixed(3)}  ${at === 3 ? -99.99 : 315.5}  -1`,
    ),
  );
  const { rows } = await readAll(text, { y: ["V4", "V5"] });
  expect(rows.slice(2, 4)).toEqual([
    ["1958-05", 315.5, -1],
    ["1958-06", expect.stringMatching(/code -99.99/)],
  ]);
  await expect(read(text, { y: ["average"] })).rejects.toThrow(/V1, V2/);
});

describe("several periods under one header", () => {
  const text = lines(
    '"Title","An index: 1800 to 2024"',
    '"CDID","ABCD"',
    '"PreUnit",""',
    '"Unit","Index, base year = 100"',
    '"Release date","18-02-2026"',
    '"Next release","25 March 2026"',
    '"Important notes",',
    range(4, (at) => `"${2000 + at}","1.5"`),
    range(3, (at) => `"2000 Q${at + 1}","2.5"`),
    ['"2000 JAN","3.5"', '"2000 FEB","3.5"'],
  );

  test.each([
    [undefined, ["2000", "2001", "2002", "2003"]],
    ["2", ["2000-Q1", "2000-Q2", "2000-Q3"]],
    ["monthly", ["2000-01", "2000-02"]],
  ])("section %s", async (section, labels) => {
    const { rows, found, notices } = await read(text, { ...ALL, section });
    expect(rows.map(([label]) => label)).toEqual(labels);
    expect(found.responses).toEqual(["ABCD"]);
    expect(/several tables/.test(notices)).toBe(section === undefined);
  });

  test("totals among the quarters need a section", async () => {
    const mixed = lines(
      "period,y",
      [2000, 2001].flatMap((year) => [...range(4, (at) => `${year}Q${at + 1},1`), `${year},4`]),
    );
    await expect(read(mixed)).rejects.toThrow(/"2000" is not a valid quarter.*'section'/);
    expect((await read(mixed, { section: "1" })).rows).toHaveLength(8);
    expect((await read(mixed, { section: "2" })).rows).toEqual([
      ["2000", 4],
      ["2001", 4],
    ]);
  });

  test("'where' picks a frequency of a long table", async () => {
    const long = lines("FREQ,TIME,y", "A,2000,1", "A,2001,1", "M,2000-01,2", "M,2000-02,3");
    expect((await read(long, { where: ["FREQ=M"] })).rows).toEqual([
      ["2000-01", 2],
      ["2000-02", 3],
    ]);
  });

  test("a thirteenth month is an average", async () => {
    const { rows, notices } = await read(
      lines("year,period,y", "2000,M11,1", "2000,M12,2", "2000,M13,9", "2001,M01,3"),
    );
    expect(rows.map(([, y]) => y)).toEqual([1, 2, 3]);
    expect(notices).toMatch(/annual averages/);
  });
});

describe("dates across", () => {
  const YEARS = [
    ["2001", 1.5],
    ["2002", 2.5],
    ["2003", 3.5],
    ["2004", 4.5],
  ];
  const BANK = lines(
    '\ufeff"Data Source","Indicators",',
    "",
    '"Last Updated Date","2019-07-10",',
    "",
    '"Country Name","Country Code","Indicator Name","2001","2002","2003","2004",',
    '"Aruba","ABW","GDP","","","","",',
    '"Korea, Rep.","KOR","GDP","1.5","2.5","3.5","4.5",',
    '"Peru","PER","GDP","5","6","7","8",',
  );

  test.each([
    [BANK, { ...ALL, where: ["Country Name=Korea, Rep."] }],
    [BANK, { y: ["KOR"] }],
    [BANK, { y: ["GDP"], where: ["country code=KOR"] }],
    [
      lines(
        "Name,2001 [YR2001],2002 [YR2002],2003 [YR2003],2004 [YR2004]",
        "y,1.5,2.5,3.5,4.5",
        "z,..,..,1,2",
        ",,,,",
        "Data from database: WDI,,,,",
      ),
      {},
    ],
    [lines('"","X2004","X2003","X2002","X2001"', '"y",4.5,3.5,2.5,1.5'), {}],
    [lines("item;2001;2002;2003;2004;Total", "y;1,5;2,5;3,5;4,5;12"), {}],
    [
      lines(
        "freq,unit,geo\\TIME_PERIOD\t2001 \t2002 \t2003 \t2004 ",
        "A,PC,AT\t: \t1 \t: c\t2 ",
        "A,PC,DE\t1.5 \t2.5 b\t3.5 \t4.5 ep",
      ),
      { ...ALL, where: ["geo=DE"] },
    ],
    [
      workbook({
        S: [
          ["Rates"],
          [],
          ["TIME", "2001", "2002", "2003", "2004"],
          ["GEO (Labels)"],
          ["y", 1.5, 2.5, 3.5, 4.5],
          [],
          ["Special value"],
        ],
      }),
      {},
    ],
    [JSON.stringify([{ name: "y", Y2001: 1.5, Y2002: 2.5, Y2003: 3.5, Y2004: 4.5 }]), {}],
  ])("case %#", async (contents, request) => {
    const { rows, notices } = await read(contents, request);
    expect(rows).toEqual(YEARS);
    expect(notices).toMatch(/dates across/);
  });

  test("'by' makes a group of each row", async () => {
    const { rows, found } = await readAll(BANK, { ...ALL, by: "Country Code" });
    expect(found.responses).toEqual(["GDP"]);
    expect(rows.filter(([group]) => group === "KOR").map((row) => row.slice(1))).toEqual(YEARS);
  });

  test("what is ambiguous or missing is named", async () => {
    await expect(read(BANK, { y: ["GDP"] })).rejects.toThrow(/are both named "GDP"; 'where'.*'by'/);
    await expect(read(BANK, { y: ["Aruba"] })).rejects.toThrow(/column 4, row "Aruba": the value is missing/);
    await expect(read(BANK, { y: ["Chile"] })).rejects.toThrow(/has the rows "Korea, Rep.", "Peru"/);
    await expect(read(BANK, { ...ALL, where: ["Country Code=CHL"] })).rejects.toThrow(
      /no row .* holds "ABW", "KOR", "PER"/,
    );
  });

  test.each([
    ["a year is asked for", lines("name,2001,2002,2003", "a,1.5,2,3", "b,2.5,2,3"), { y: ["2001"] }],
    ["time runs down as well", lines("date,2001,2002,2003", "2000-01,1.5,2,3", "2000-02,2.5,2,3"), ALL],
    ["values look like years", lines("name,y,b,c", "a,1.5,2,3", "b,2.5,1950,1951", "c,1952,1953,1954"), {}],
  ])("a table stands as it is where %s", async (_, text, request) => {
    expect((await read(text, request)).rows.slice(0, 2).map(([, y]) => y)).toEqual([1.5, 2.5]);
  });
});

describe("'y: all'", () => {
  const text = lines(
    "t,a,late,never,note",
    range(12_000, (at) => `${at},1.5,${at > 11_990 ? 2 : ""},,ok`),
  );

  test("finds a column that starts late, and says what it leaves out", async () => {
    const { found, notices } = await readAll(text, ALL);
    expect(found.responses).toEqual(["a", "late"]);
    expect(notices).toMatch(/leaves out "never".*no value in any row\n.*leaves out "note"/);
  });

  test("cannot wait for one in a stream, and says so", async () => {
    expect((await readAll(trickle(text, 2 ** 16), ALL)).notices).toMatch(
      /"late", "never".*no value in the first rows/,
    );
  });
});

test("'literal' passes over nothing and guesses nothing", async () => {
  const text = lines(
    "lot,y",
    "unit,NA",
    '"a, ""b""",1.234',
    range(20, () => "1871,1"),
    "x,-9999",
    "Total,5",
  );
  const { rows, notices } = await readAll(text, { literal: true, index: ["none"] });
  expect([rows.length, rows[1][1], ...rows.slice(-2).map(([, y]) => y)]).toEqual([24, 1.234, -9999, 5]);
  expect(notices).toBe("");
  for (const [name, kind] of [
    ["year", "year"],
    ["lot", "number"],
  ]) {
    expect(
      (await read(`${name},y\n1871,1\n1872,2\n`, { literal: true, index: [name] })).found.index.kind,
    ).toBe(kind);
  }
});
