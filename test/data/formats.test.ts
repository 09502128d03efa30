import fc from "fast-check";
import { gzipSync, strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { LIMITS } from "../../src/data/source.ts";
import { isQuick } from "../support/needs.ts";
import { read, sourceOf, trickle, workbook } from "./read.ts";

const CLEAN = "date,y,x\n2024-01-12,1.5,-2\n2024-01-13,1250.25,0.5\n2024-01-14,-3,4\n";
const ROWS = [
  ["2024-01-12", -2, 1.5],
  ["2024-01-13", 0.5, 1250.25],
  ["2024-01-14", 4, -3],
];
const MODEL = { x: ["x"] };
const [HEADER, ...BODY] = CLEAN.trimEnd().split("\n");
const continental = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const sheet = [["Date", "Y", "X"], ...ROWS.map(([, x, y], day) => [{ serial: 45303 + day }, y, x])];

const SAME_TABLE = {
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "big-endian UTF-16 without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
  "a Windows-1252 dash for minus": Buffer.from(CLEAN.replaceAll(",-", ",\x96"), "latin1"),
  "Windows line ends": CLEAN.replaceAll("\n", "\r\n"),
  "old Mac line ends": CLEAN.replaceAll("\n", "\r"),
  "no last line end": CLEAN.trimEnd(),
  tabs: CLEAN.replaceAll(",", "\t"),
  "aligned columns": CLEAN.replaceAll(",", "    "),
  "R's write.table": CLEAN.replace(HEADER, '"y" "x"')
    .replace(/^([\d-]+)/gm, '"$1"')
    .replaceAll(",", " "),
  "NumPy's savetxt": `# ${CLEAN.replaceAll(",", " ")}`,
  "a Markdown table": [HEADER, "---,---,---", ...BODY]
    .map((line) => `| ${line.replaceAll(",", " | ")} |`)
    .join("\n"),
  "decimal commas": continental,
  "decimal commas and thousands points": continental.replace("1250", "1.250"),
  "quoted thousands": CLEAN.replace("1250.25", '"1,250.25"'),
  "quotes after spaces": CLEAN.replace(/[^,\n]+/g, ' "$&"'),
  "a typographic minus": CLEAN.replaceAll(",-", ",−"),
  "an accountant's minus": CLEAN.replace(/,-(\d)/g, ",($1)"),
  "a title, export details and a footer": `Sales 2024\nSource,ledger\nRows,3\n\n${CLEAN}\nChecked on 3 May 2024\n`,
  "a title padded by a spreadsheet": `y,,\n,,\n${CLEAN},,\nTotal,1248.75,2.5\n`,
  "a row of units": [HEADER, ",kg,m", ...BODY].join("\n"),
  "empty rows and comments": [HEADER, "", BODY[0], " ", "# recalibrated", BODY[1], ",,", BODY[2]].join("\n"),
  "a repeated header": [HEADER, BODY[0], HEADER, BODY[1], BODY[2]].join("\n"),
  "a repeated header after an empty row": [HEADER, BODY[0], "", HEADER, BODY[1], BODY[2]].join("\n"),
  "a comment that names a column": [HEADER, BODY[0], "# y was reset", BODY[1], BODY[2]]
    .join("\n")
    .replaceAll(",", " "),
  "a cell of two lines": [`${HEADER},note`, `${BODY[0]},"a,\nb"`, `${BODY[1]},5" pipe`, `${BODY[2]},`].join(
    "\n",
  ),
  "headers in another case": CLEAN.replace(HEADER, "DATE , Y,X "),
  "pandas' row numbers": [`,${HEADER}`, ...BODY.map((line, row) => `${row},${line}`)].join("\n"),
  "a column each for year, month and day": CLEAN.replace("date", "year,month,day").replaceAll("-01-", ",1,"),
  gzip: gzipSync(strToU8(CLEAN)),
  "a zip from a Mac": zipSync({ "a/t.csv": strToU8(CLEAN), "__MACOSX/a/._t.csv": new Uint8Array(9) }),
  "a workbook": workbook({ Notes: [["About this file"]], Data: [["Sales"], [], ...sheet] }),
  "a zipped workbook": zipSync({ "t.xlsx": workbook({ Data: sheet }) }),
};

describe.each(Object.entries(SAME_TABLE))("%s", (_, contents) => {
  test("gives the clean file's rows, however its bytes arrive", async () => {
    expect((await read(contents, MODEL)).rows).toEqual(ROWS);
    for (const size of [1, 7]) expect((await read(trickle(contents, size), MODEL)).rows).toEqual(ROWS);
  });
});

test("newest first is put in order, with a notice", async () => {
  const { rows, notices } = await read([HEADER, ...BODY.toReversed()].join("\n"), MODEL);
  expect(rows).toEqual(ROWS);
  expect(notices).toMatch(/newest row first/);
});

test("a legacy code page is announced, and can be named", async () => {
  const bytes = Buffer.from("t,\xe8\n1,5\n", "latin1");
  expect((await read(bytes, { y: ["è"] })).notices).toMatch(/Windows-1252/);
  expect((await read(bytes, { y: ["č"], encoding: "windows-1250" })).rows).toEqual([["1", 5]]);
});

test.each([
  ["one column", "y\n1.5\n2\n", {}],
  ["one column with decimal commas", "y\n1,5\n2\n", {}],
  ["no header", "1.5 7\n2 9\n", { y: ["V1"] }],
  ["a name that is a number", "a,2019\n0.1,1.5\n0.2,2\n", { y: ["2019"] }],
  ["measurements in the first column", "load,y\n1950,1.5\n1720,2\n", {}],
])("rows are numbered in a table with %s", async (_, text, request) => {
  expect((await read(text, request)).rows).toEqual([
    ["1", 1.5],
    ["2", 2],
  ]);
});

test("a total under text labels is no row", async () => {
  const { rows, notices } = await read(`batch,y\n${"A,1\n".repeat(6)}Total,6\n`);
  expect(rows).toHaveLength(6);
  expect(notices).toMatch(/line 8, "Total,6"/);
});

describe("sections", () => {
  const text =
    "Missing data are indicated by -99.99 or -999.\n\n Returns -- Monthly\n,y\n199001, 1.0\n199002, -99.99\n\n" +
    " Returns -- Annual\n,y\n  1990, 2.0\n\nCopyright 2024 Someone\n";

  test("are chosen by number, title or sheet name", async () => {
    for (const section of ["2", "annual"])
      expect((await read(text, { section })).rows).toEqual([["1990", 2]]);
    const book = workbook({ Old: [["y"], [1]], New: [["y"], [2]] });
    expect((await read(book, { section: "new" })).rows).toEqual([["1", 2]]);
  });

  test("default to the first, with a notice", async () => {
    const { rows, notices } = await read(text, { to: "1990-01" });
    expect(rows).toEqual([["1990-01", 1]]);
    expect(notices).toMatch(/several tables; reading only 1 "Returns -- Monthly"/);
  });

  test("are listed if the choice is unknown or ambiguous", async () => {
    await expect(read(text, { section: "3" })).rejects.toThrow(/which has 1 "Returns -- Monthly", 2/);
    await expect(read(text, { section: "returns", to: "1990-01" })).rejects.toThrow(/fits tables 1 .* 2/);
  });

  test("-99.99 is missing where declared, and draws a warning elsewhere", async () => {
    await expect(read(text)).rejects.toThrow(/line 6, column "y": -99.99 marks a missing value/);
    expect((await read("y\n-99.99\n")).notices).toMatch(/'na: -99.99'/);
    await expect(read("y\n-99.99\n", { na: [-99.99] })).rejects.toThrow(/marks a missing value/);
  });
});

describe("refusals", () => {
  const stored = zipSync({ "t.csv": strToU8(CLEAN) }, { level: 0 });
  const swollen = Buffer.from(stored);
  swollen.writeUInt32LE(LIMITS.archiveBytes + 1, swollen.indexOf("PK\x01\x02", 0, "latin1") + 24);

  test.each([
    ["", /is empty/],
    ["date,y\n", /no rows of numbers/],
    ["date,z\n2024-01-01,1\n", /no column "y"; data.csv has "date", "z"/],
    ["y,y\n1,2\n", /columns 1 and 2 are both named "y"/],
    [CLEAN.replace("1.5", ""), /line 2, column "y": the value is missing/],
    [CLEAN.replace("-3", "3 kg"), /line 4, column "y": "3 kg" is not a finite number/],
    [CLEAN.replace("-3", "1e999"), /line 4, column "y": "1e999" is not a finite/],
    [CLEAN.replace("-3", "0x10"), /line 4, column "y": "0x10" is not a finite/],
    [CLEAN.replace("1.5", "1,5"), /line 2 has 4 cells, but the header has 3/],
    [CLEAN.replace("1250.25,", ""), /line 3 has 2 cells/],
    ["y\nNA\n1\n2\n", /line 2, column "y": the value is missing/],
    ["y\n1\n2\nNA\n", /line 4, column "y": the value is missing/],
    ["lot,y\nA,1\nB,broken\nC,2\n", /line 3, column "y": "broken"/],
    ["lot,y\nA,1\nB,broken\n", /line 3, column "y": "broken"/],
    ["date\ty\n2024-01-01\t1\t7\n", /line 2 has 3 cells/],
    ["y\n1\nbroken\n2\n", /line 3, column "y": "broken"/],
    ["t;y\n1;1.234\n2;987\n", /line 2.*"1.234" may have decimals or thousands/],
    ["t;y\n1;1,5\n2;2.5\n", /line 3.*"2.5" is not a finite number with a decimal comma/],
    [CLEAN.replace("-13", "-12"), /lines 2 and 3: duplicate date 2024-01-12/],
    [CLEAN.replace("01-13", "02-30"), /line 3, column "date": "2024-02-30" is not a valid date/],
    ["date,y\n01/02/2024,1\n01/03/2024,2\n", /"01\/02\/2024" on line 2 are ambiguous; give 'dateOrder: dmy'/],
    ["time,y\n0.5,1\n0.2,2\n0.9,3\n", /line 3: 0.2 comes after 0.5.*'index: none'/],
    [CLEAN.replace("1250", '"1250'), /line 3: a quotation mark is never closed/],
    [new Uint8Array([0x89, 0x50, 0x4e, 0x47, 0, 0]), /not a text table/],
    [new Uint8Array([0xd0, 0xcf, 0x11, 0xe0]), /not a readable workbook/],
    [
      Buffer.from(Buffer.from(stored).toString("latin1").replace("1250", "1251"), "latin1"),
      /cannot be unpacked/,
    ],
    [stored.subarray(0, 60), /cannot be unpacked/],
    [gzipSync(strToU8(CLEAN)).subarray(0, 30), /cannot be unpacked/],
    [swollen, /unpacked, is larger than the limit of 256 MiB/],
    ["7".repeat(LIMITS.lineBytes + 1), /a line of data.csv is larger than the limit/],
    [{ ...sourceOf(CLEAN), size: LIMITS.fileBytes + 1 }, /larger than the limit of 2048 MiB/],
  ])("case %#", async (contents, cause) => {
    await expect(read(contents)).rejects.toThrow(cause);
  });

  test("a flag settles what is ambiguous", async () => {
    const text = "date;y\n01/02/2024;1.234\n";
    expect((await read(text, { dateOrder: "dmy", decimal: "comma" })).rows).toEqual([["2024-02-01", 1234]]);
    expect((await read(text, { dateOrder: "mdy", decimal: "point" })).rows).toEqual([["2024-01-02", 1.234]]);
  });

  test.skipIf(isQuick)("no damage to a file crashes the reader", async () => {
    const pieces = fc.constantFrom("", "\n", "\n\n", ",", ";", '"', " ", "\t", "#", "y", "-", "9", "NA", "/");
    const edits = fc.array(fc.tuple(fc.nat(90), fc.nat(12), pieces), { minLength: 1, maxLength: 6 });
    const texts = Object.values(SAME_TABLE).filter((contents) => typeof contents === "string");
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...texts), edits, async (original, changes) => {
        const text = changes.reduce(
          (s, [at, cut, piece]) => s.slice(0, at) + piece + s.slice(at + cut),
          original,
        );
        const outcome = await read(text, MODEL).catch((error) => error);
        if (outcome.rows)
          expect(outcome.rows.flatMap((row) => row.slice(1)).every(Number.isFinite)).toBe(true);
        else
          expect(outcome instanceof InputError || /, line \d+/.test(outcome.message), outcome.stack).toBe(
            true,
          );
      }),
      { seed: 4, numRuns: 3000 },
    );
  });
});
