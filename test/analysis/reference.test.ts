import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sourceOf } from "../data/read.ts";
import { frenchPath, lacksFrench, readReference } from "../support/needs.ts";
import { analysed } from "./analysed.ts";

const isExample = (name) => /^(nile|seatbelts)/.test(name);
const load = (name) =>
  readFileSync(isExample(name) ? new URL(`../../examples/${name}`, import.meta.url) : frenchPath(name));
const FACTORS = { x: ["Mkt-RF", "SMB", "HML"], subtract: "RF", train: "600" };

async function expectReferenceStops(isWanted) {
  const rows = readReference("monitor-stops.csv").filter(({ file }) => isWanted(file));
  expect(rows.length).toBeGreaterThan(0);
  for (const row of rows) {
    const { result } = await analysed(load(row.file), {
      ...row,
      y: [row.response],
      x: row.regressors?.split(";"),
      subtract: row.subtract ?? undefined,
      train: String(row.train),
    });
    const [{ stop, scale }] = result.series[0].results;
    expect(stop, JSON.stringify(row)).toBe(row.stop);
    // Relative, since the file has twelve significant digits.
    expect(Math.abs(scale / row.scale - 1), JSON.stringify(row)).toBeLessThan(1e-8);
  }
}

test("the examples' stops and scales are those from R's lm", () => expectReferenceStops(isExample));

describe.skipIf(lacksFrench())("French's files", () => {
  test("the stops and scales are those from R's lm", () => expectReferenceStops((file) => !isExample(file)));

  test("the paper's two break dates", async () => {
    const request = {
      ...FACTORS,
      y: ["SMALL HiBM", "ME4 BM1"],
      residuals: ["plain", "squared"],
      segments: true,
    };
    const [first, second] = (await analysed(load("ff25_daily_2017.csv"), request)).result.series;
    expect([first.segments[0].label, second.segments[1].label]).toEqual(["2007-07-24", "2007-10-25"]);
  });

  test("25 portfolios join the published factors on the paper's 1,200 days", async () => {
    const { result } = await analysed(load("25_Portfolios_daily_VW_2017_cut2004-2009.csv"), {
      ...FACTORS,
      y: ["all"],
      join: sourceOf(load("F-F_Research_Data_Factors_daily_CSV.zip")),
      from: "2004-06-09",
      to: "2009-03-16",
    });
    expect(result.series).toHaveLength(25);
    expect(result.data).toMatchObject({ training: { to: "2006-10-24" }, monitoring: { rows: 600 } });
  });

  // The spans are the first and last lines of each section.
  test.each([
    ["F-F_Research_Data_Factors.csv", "SMB", undefined, "1926-07", "2025-10"],
    ["F-F_Research_Data_Factors.csv", "SMB", "annual", "1927", "2024"],
    ["F-F_Research_Data_Factors_daily_201503.txt", "Mkt-RF", undefined, "1926-07-01", "2015-03-31"],
    ["F-F_Research_Data_Factors_daily_202011.CSV", "HML", undefined, "1926-07-01", "2020-11-30"],
    ["49_Industry_Portfolios.CSV", "Food", "Average Firm Size", "1926-07", "2015-12"],
    ["25_Portfolios_5x5_CSV.zip", "BIG LoBM", "4", "1927", "2024"],
  ])("%s, %s, section %s is read as published", async (name, column, section, from, to) => {
    const { result } = await analysed(load(name), { y: [column], section, train: "30" });
    expect(result.data).toMatchObject({ training: { from }, monitoring: { to } });
  });
});
