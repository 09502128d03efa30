import { expect, test } from "vitest";
import { lines, range, read, readAll } from "../read.ts";

const STACK = { y: ["all"], stack: true };
const ENGLISH = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const GERMAN = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember".split(
  " ",
);
const month = (at) => [`${1990 + Math.floor(at / 12)}-${String(1 + (at % 12)).padStart(2, "0")}`, at];
const year = (at, count = 12) => [1990 + at, ...range(count, (part) => count * at + part)];

test.each([
  [
    "names and a total",
    lines(
      `Year,${ENGLISH},Annual`,
      range(3, (at) => `${year(at)},66`),
    ),
  ],
  [
    "German names",
    lines(
      `Jahr;${GERMAN.join(";")}`,
      range(3, (at) => year(at).join(";")),
    ),
  ],
  [
    "numbers",
    lines(
      `year,${range(12, (at) => at + 1)}`,
      range(3, (at) => String(year(at))),
    ),
  ],
  [
    "R's print",
    lines(
      `     ${ENGLISH.join(" ")}`,
      range(3, (at) => year(at).join("  ")),
    ),
  ],
  [
    "December first",
    lines(
      `${ENGLISH.toReversed()},Year`,
      range(3, (at) => String(year(at).toReversed())),
    ),
  ],
  [
    "the newest year first",
    lines(
      `Year,${ENGLISH}`,
      range(3, (at) => String(year(2 - at))),
    ),
  ],
  [
    "quarters after the months",
    lines(
      `Year,${ENGLISH},Q1,Q2,Q3,Q4`,
      range(3, (at) => `${year(at)},1,2,3,4`),
    ),
  ],
])("months with %s", async (_, text) => {
  expect((await read(text, STACK)).rows).toEqual(range(36, month));
});

test.each(["Q1,Q2,Q3,Q4", "Qtr1,Qtr2,Qtr3,Qtr4", "I,II,III,IV", "1,2,3,4"])(
  "quarters as %s",
  async (names) => {
    const { rows } = await read(
      lines(
        `year,${names}`,
        range(2, (at) => String(year(at, 4))),
      ),
      { y: ["value"], stack: true },
    );
    expect(rows).toEqual(range(8, (at) => [`${1990 + (at >> 2)}-Q${1 + (at % 4)}`, at]));
  },
);

test.each([",,,,,,,,,,", ",***".repeat(10), ""])(
  "the months still to come are not missing (%#)",
  async (rest) => {
    const text = lines(
      `Year,${ENGLISH}`,
      range(8, (at) => String(year(at))),
      `1998,96,97${rest}`,
    );
    expect((await read(text, STACK)).rows).toEqual(range(98, month));
  },
);

test("a gap within a group's series is missing", async () => {
  const text = lines("site,year,Q1,Q2,Q3,Q4", "a,1990,,1,NA,2", "b,1990,3,4,,");
  expect((await readAll(text, { ...STACK, by: "site" })).rows).toEqual([
    ["a", "1990-Q2", 1],
    ["a", "1990-Q3", expect.stringMatching(/missing/)],
    ["a", "1990-Q4", 2],
    ["b", "1990-Q1", 3],
    ["b", "1990-Q2", 4],
  ]);
});

test.each([
  ["date,y\n2020-01-01,1\n", /needs a column of years and one for each month/],
  ["Year,Oct,Nov,Dec,Jan\n1990,1,2,3,4\n", /start again at "Jan"/],
  ["Year Q1 Q2 Q3 Q4\n1990 1 2 3 4\n1991 1 2 3\n1992 1 2 3 4\n", /line 3 has 4 cells/],
])("%j is refused", async (text, cause) => {
  await expect(read(text, STACK)).rejects.toThrow(cause);
});

const stacked = (names) =>
  lines(
    `year,${names}`,
    range(3, (at) => String(year(at, names.length))),
  );

test("Roman numerals up to XII are months", async () => {
  const numerals = "I II III IV V VI VII VIII IX X XI XII".split(" ");
  expect((await read(stacked(numerals), STACK)).rows).toEqual(range(36, month));
});

test.each([
  ["weeks", range(52, (at) => at + 1), /needs a column of years and one for each month/],
  ["a month under an unknown name", ENGLISH.with(7, "Agu"), /"Agu" of data.csv is no known month/],
])("columns of %s are refused, not left out", (_, names, cause) =>
  expect(read(stacked(names), STACK)).rejects.toThrow(cause),
);

test("each numbered station's months to come are left out", async () => {
  const rows = [101, 102].flatMap((id) => [`${id},${year(0)}`, `${id},${year(1).fill("", 7)}`]);
  const found = await readAll(lines(`id,year,${ENGLISH}`, rows), { ...STACK, by: "id" });
  expect(found.rows).toEqual(["101", "102"].flatMap((id) => range(18, (at) => [id, ...month(at)])));
});
