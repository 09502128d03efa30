import { describe, expect, test } from "vitest";
import { lines, range, read, readAll, trickle } from "../read.ts";

/** Sixty values spread evenly from `low` to `high` in a scattered order, with `cell` in the rows `at`. */
function column(low, high, cell, at = [0, 33]) {
  const value = (row) => (low + ((high - low) * ((row * 37) % 60)) / 59).toFixed(2);
  return lines(
    "t,y",
    range(60, (row) => `${row},${at.includes(row) ? cell : value(row)}`),
  );
}
const dropped = ({ rows }) => rows.filter(([, y]) => typeof y === "string").map(([t]) => Number(t));

describe("a fill code that nothing declares", () => {
  test.each([
    ...[-9999, -999, -999.9, -99.99, -99.9, -99, -9999.99, 999, 999.9, 9999, 99999, -32768, 65535, -8888].map(
      (code) => [code, 18, 26],
    ),
    ...["9.97e36", "9.969209968386869e+36", "1e20", "-1e30", "-3.4028235e38", "-999.9000244140625"].map(
      (code) => [code, 18, 26],
    ),
    [-9999, 100, 50_000],
    [-99.99, -20, 20],
    [-9.99, -0.5, 0.5],
    [9999.9, 990, 1030],
    [999.99, 315, 408],
  ])("%s among %s to %s is missing", async (code, low, high) => {
    const text = column(low, high, code);
    const found = await readAll(text);
    expect(dropped(found)).toEqual([0, 33]);
    expect(found.notices).toMatch(/taken for a missing one \('fillCodes: keep'/);
    expect(dropped(await readAll(trickle(text, 7)))).toEqual([0, 33]);
    expect(dropped(await readAll(text, { fillCodes: "keep" }))).toEqual([]);
  });

  test.each([
    [999, 1010, 1015],
    [999, 100, 900],
    [9999, 200, 8000],
    [-999, -900, 900],
    [-999, -1020, -1005],
    [99.9, 97, 99.5],
    [9.99, 1, 2],
    [1e20, 1e19, 9e19],
    [5000, 18, 26],
  ])("%s among %s to %s is a value", async (value, low, high) => {
    expect(dropped(await readAll(column(low, high, value)))).toEqual([]);
  });

  test("a change that begins with 999 is a change", async () => {
    const text = lines(
      "t,y",
      range(60, (t) => `${t},${t < 40 ? 20 + (t % 3) : 999 + ((t - 40) % 5)}`),
    );
    expect(dropped(await readAll(text))).toEqual([]);
  });

  test("a column may open with hundreds of them", async () => {
    expect(
      dropped(
        await readAll(
          lines(
            "t,y",
            range(500, (t) => `${t},${t < 450 ? -9999 : t % 7}`),
          ),
        ),
      ),
    ).toHaveLength(450);
  });

  test("one that stands out but may be real draws a warning", async () => {
    expect((await read(column(0, 360, 999))).notices).toMatch(/999 is read as a number.*'na: 999'/);
  });
});

test.each([
  ["# missing value: 999.9", 999.9, true],
  ["# 999.9 indicates missing data", 999.9, true],
  ["# Missing values are 9999 or 999", 999, true],
  ["# _FillValue = -1", -1, true],
  ["NODATA_value -5", -5, true],
  ["The value for missing source data that cannot be computed: -999", -999, true],
  ["# missing values: 3", 3, false],
  ["# 999 stations, none missing", 999, false],
  ["# missing: 99.9% of nothing", 99.9, false],
])("under %j, %s is missing: %s", async (line, code, isMissing) => {
  expect(dropped(await readAll(`${line}\n\n${column(-2000, 2000, code)}`))).toEqual(isMissing ? [0, 33] : []);
});

describe("units and flags", () => {
  const values = async (...cells) =>
    (
      await readAll(
        lines(
          "t;y",
          cells.map((cell, t) => `${t};${cell}`),
        ),
      )
    ).rows.map(([, y]) => y);

  test.each([
    [["1.5%", "-2 %", "0"]],
    [["1,5 °C", "−2 °C", "0 °C"]],
    [["1.5 m3/s", "-2 m3/s", "0 m3/s"]],
    [["1.5µg/m³", "(2)µg/m³", "0"]],
    [["EUR 1.5", "EUR -2", "EUR 0"]],
    [["1.5 days", "-2 days", "0 day"]],
    [["1.5 bep", "-2*", "0 (p)"]],
    [["1.5e0 kg", "-2 kg [r]", "0 E"]],
  ])("%j", async (cells) => {
    expect(await values(...cells)).toEqual([1.5, -2, 0]);
  });

  test("each draws a notice", async () => {
    expect((await read("y\n21 kg\n22 kg p\n")).notices).toMatch(
      /"21 kg" is read as 21\n.*flags such as the "p"/,
    );
  });

  test("a column has one unit", async () => {
    await expect(values("900K", "1.2M")).rejects.toThrow(/"1.2M" is in another unit than the "K"/);
    await expect(values("5 usd", "6 eur")).rejects.toThrow(/another unit/);
    expect(await values("5%", "0.06")).toEqual([5, expect.stringMatching(/a unit unlike/)]);
  });

  test.each(["<0.5", "1h30", "5 to 10", "5-10", "1/2"])("%s is no number", async (cell) => {
    expect(await values(cell, cell)).toEqual(range(2, () => expect.stringMatching(/no number/)));
  });
});
