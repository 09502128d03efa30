import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isoDay, lines, range, read, readAll, sourceOf, trickle } from "../read.ts";

test("each group gets the rows that 'where' gives it, however the table is sorted", async () => {
  const cell = fc.oneof({ weight: 9, arbitrary: fc.nat(20) }, fc.constantFrom("NA", -9999, 999, "4 p"));
  const series = fc.tuple(
    fc.array(fc.tuple(fc.nat(3), cell), { minLength: 5, maxLength: 40 }),
    fc.constantFrom(0, 990),
  );
  const orders = fc.constantFrom("group", "time", "newest first");
  const policies = fc.constantFrom("error", "mean", "sum", "last");
  await fc.assert(
    fc.asyncProperty(
      fc.array(series, { minLength: 2, maxLength: 3 }),
      orders,
      policies,
      fc.boolean(),
      async (all, order, duplicates, isDated) => {
        const names = ["North", "Total", "NA"];
        const records = all.flatMap(([rows, level], group) => {
          let day = 0;
          return rows.map(([step, y]) => {
            day += duplicates === "error" && group > 0 ? step + 1 : step;
            return {
              day,
              text: `${names[group]},${isoDay(day)},${typeof y === "number" && y >= 0 && y < 21 ? y + level : y}`,
            };
          });
        });
        if (order !== "group") records.sort((one, other) => one.day - other.day);
        if (order === "newest first") records.reverse();
        const text = lines(
          "region,date,y",
          records.map((record) => record.text),
        );
        const request = { duplicates, index: isDated ? undefined : ["none"] };
        const panel = await readAll(text, { ...request, by: "region" });
        for (const name of names.slice(0, all.length)) {
          const alone = await readAll(text, { ...request, where: [`region=${name}`] }).catch(
            (error) => error,
          );
          if (alone.rows)
            expect(panel.rows.filter(([group]) => group === name).map((row) => row.slice(1))).toEqual(
              alone.rows,
            );
          expect(panel.errors[name]).toBe(alone.message);
        }
      },
    ),
    { seed: 5, numRuns: 150 },
  );
});

test("a long table is refused with the column that names its series", async () => {
  await expect(read("year,y,region\n2000,1,N\n2000,2,S\n")).rejects.toThrow(
    /column "region" names the series, 'where' .* 'by' .* 'duplicates'/,
  );
});

test("'where' may repeat a column, and names what it cannot find", async () => {
  const text = "a,b,y\nx,1,1\ny,1,2\nz,1,3\nx,2,4\n";
  expect((await read(text, { where: ["a=x", "a=z", "b=1"], index: ["none"] })).rows).toEqual([
    ["1", 1],
    ["2", 3],
  ]);
  await expect(read(text, { where: ["a=X"] })).rejects.toThrow(
    /no row of data.csv has "X" in "a"; "a" holds "x", "y", "z"/,
  );
  await expect(read(text, { where: ["c=1"] })).rejects.toThrow(/'where': there is no column "c"/);
  await expect(read(text, { where: ["a"] })).rejects.toThrow(/COLUMN=VALUE/);
});

test.each([
  ["mean", 3],
  ["last", 5],
])("'duplicates: %s' combines the sound rows of a time", async (duplicates, y) => {
  const rows = ["2000,1", "2000,NA", "2000,5", "2001,7"];
  for (const text of [lines("year,y", rows), lines("year,y", rows.toReversed())]) {
    const found = await readAll(text, { duplicates });
    expect(found.rows).toEqual([
      ["2000", expect.stringMatching(/missing/)],
      ["2000", y],
      ["2001", 7],
    ]);
    expect(found.notices).toMatch(/several rows for 1 time/);
  }
});

test("a fault stops its own group, whose earlier rows still come", async () => {
  const text = lines(
    "g,date,y",
    ["a", "b", "c"].map((g) => `${g},2021-01-02,1`),
    range(9, (at) => `a,${isoDay(at + 2)},1`),
    "b,2021-01-01,1",
    "c,2021-02-30,1",
    "b,2021-03-01,1",
    "a,2021-03-01,1",
  );
  const { rows, errors } = await readAll(trickle(text, 16), { by: "g" });
  expect(rows.map(([group]) => group).join("")).toBe(`abc${"a".repeat(10)}`);
  expect(errors).toEqual({
    b: expect.stringMatching(/comes after/),
    c: expect.stringMatching(/not a valid date/),
  });
});

test("the first rows of a panel sorted by time need not show its calendar", async () => {
  const text = lines(
    "id,obs,y",
    range(6, (t) => range(2500, (id) => `${id},${2005 + (t >> 2)}:${1 + (t % 4)},1`)).flat(),
  );
  expect((await readAll(text, { by: "id" })).found.index.kind).toBe("quarter");
});

test("groups and categories are neither the index nor responses", async () => {
  const text = lines(
    "id,shift,a",
    range(6, (at) => `${at % 2},${at + 1},1.5`),
  );
  const { found, rows } = await readAll(text, { y: ["all"], by: "ID", factor: ["Shift"] });
  expect(found.columns).toMatchObject({ y: ["a"], by: "id", factor: ["shift"] });
  expect(rows[2]).toEqual(["0", "2", 1.5, "3"]);
});

describe("a panel joins", () => {
  const PANEL = lines("g,year,y", "a,2000,1", "b,2000,2", "c,1990,9", "a,2001,3");
  const joined = (text) => readAll(PANEL, { by: "g", x: ["x"], join: sourceOf(text, "other.csv") });

  test("a table that all groups share", async () => {
    const { rows, errors } = await joined("year,x\n2000,7\n2001,8\n");
    expect(rows).toEqual([
      ["a", "2000", 7, 1],
      ["b", "2000", 7, 2],
      ["a", "2001", 8, 3],
    ]);
    expect(errors).toEqual({ c: expect.stringMatching(/no date in common/) });
  });

  test("a table with rows for each group", async () => {
    const { rows, errors } = await joined("g,year,x\nb,2000,5\nb,2000,6\na,2000,7\nc,1990,8\n");
    expect(rows).toEqual([
      ["a", "2000", 7, 1],
      ["c", "1990", 8, 9],
    ]);
    expect(errors).toEqual({ b: expect.stringMatching(/other.csv, lines 2 and 3: duplicate/) });
  });
});
