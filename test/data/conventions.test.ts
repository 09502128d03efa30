import { readFileSync } from "node:fs";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { storedConventions } from "../../src/data/conventions-schema.ts";
import { conventionsOfVersion1 } from "../../src/data/index.ts";
import { fixturePath } from "../support/needs.ts";
import { lines, range, readAll } from "./read.ts";

const stored = (conventions) => v.parse(storedConventions, JSON.parse(JSON.stringify(conventions)));
const sample = (name) => readFileSync(fixturePath(`cases/${name}`));

test.each([
  [
    "a fill code",
    "t,y",
    (at) => `${at},${20 + (at % 5)}`,
    "99,-9999",
    ["99", expect.stringMatching(/fill code/)],
  ],
  ["a value like a code", "t,y", (at) => `${at},${990 + at}`, "99,999", ["99", 999]],
  ["a unit", "t,y", (at) => `${at},${at + 1}%`, "99,0.05", ["99", expect.stringMatching(/unit/)]],
  [
    "a declared code",
    "# _FillValue: -1\nt,y",
    (at) => `${at},${at}`,
    "99,-1",
    ["99", expect.stringMatching(/code -1/)],
  ],
  ["quarters", "obs,y", (at) => `${2000 + (at >> 2)}:${1 + (at % 4)},1`, "2010:1,1", ["2010-Q1", 1]],
  ["fiscal years", "p,y", (at) => `${1970 + at}/${71 + at},1`, "2009/10,1", ["2009/10", 1]],
  [
    "months first",
    "date,y",
    (at) => `${1 + (at % 12)}.01.${2000 + Math.floor(at / 12)},1`,
    "03.01.2010,1",
    ["2010-03-01", 1],
  ],
  ["time stamps", "when,y", (at) => `${1.6e9 + 60 * at},1`, "1700000000,1", ["2023-11-14 22:13:20", 1]],
  [
    "a split date",
    "yr,mo,y",
    (at) => `${2000 + Math.floor(at / 12)},${1 + (at % 12)},1`,
    "2010,3,1",
    ["2010-03", 1],
  ],
  ["a count", "lap,y", (at) => `${1400 + at},1`, "1900,1", ["1900", 1]],
])("one new row is read by what the state remembers of %s", async (_, header, row, next, expected) => {
  const first = await readAll(lines(header, range(24, row)));
  const second = await readAll(lines(header.split("\n").at(-1), next), {}, stored(first.found.conventions()));
  expect(second.rows).toEqual([expected]);
  expect(second.found.index.kind).toBe(first.found.index.kind);
});

describe("a job of the first release", () => {
  const resume = (contents, labels, habits, request = {}) =>
    readAll(contents, request, stored(conventionsOfVersion1({ habits, labels, responses: ["y"] })));

  test.each([
    ["weeks as text", "week,y\n2022-W01,1\n2022-W02,2\n", "text", ["week"], "2022-W01"],
    ["time stamps as numbers", "time,y\n1600000000,1\n1600000060,2\n", "number", ["time"], "1600000000"],
    ["numbered rows", "ts,y\n1600000000,1\n1600000060,2\n", "row", [], "1"],
    ["quarters as months", sample("quarters-with-colon.csv"), "month", ["obs"], "2005-01"],
    ["dotted dates day first", "date,y\n02.01.2015,1\n", "day", ["date"], "2015-01-02"],
  ])("keeps %s", async (_, contents, labels, index, label) => {
    const { rows, found } = await resume(contents, labels, { index });
    expect(rows[0][0]).toBe(label);
    expect(stored(found.conventions())).toMatchObject({ firstRelease: true, kind: labels, index });
  });

  test("keeps its responses, and still drops flagged cells", async () => {
    const { rows } = await resume("t,y,late\n1,1 p,\n2,2,5\n", "number", { index: ["t"] }, { y: ["all"] });
    expect(rows).toEqual([
      ["1", expect.stringMatching(/no number/)],
      ["2", 2],
    ]);
  });

  test.each([
    ["newest-first-weeks.csv", "text", { index: ["week"] }, /backwards/],
    ["newest-first-epoch.csv", "row", { index: [] }, /backwards/],
    ["code-undeclared.csv", "day", { index: ["date"] }, /fill codes such as -9999.*'fillCodes: keep'/],
    ["code-declared.csv", "day", { index: ["date"] }, /fill codes such as 999.9/],
    ["dotted-month-first.csv", "day", { index: ["date"], dateOrder: "mdy" }, /day first/],
    ["epoch-1904.xlsx", "day", { index: ["date"] }, /misread the dates/],
  ])("is refused on %s, with the way forward", async (name, labels, habits, cause) => {
    const { message } = await resume(sample(name), labels, habits).catch((error) => error);
    expect(message).toMatch(cause);
    expect(message).toMatch(/start a new state file/);
  });
});
