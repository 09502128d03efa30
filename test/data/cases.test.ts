import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { withFlags } from "../../src/report/flags.ts";
import { analysed } from "../analysis/analysed.ts";
import { fixturePath } from "../support/needs.ts";
import { sourceOf } from "./read.ts";

const casesIn = (file) =>
  readFileSync(fixturePath(file), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const CASES = casesIn("cases/expected.jsonl");
const list = (text) => text.split(",");
const CONVERSIONS = {
  y: list,
  x: list,
  index: list,
  factor: list,
  where: (text) => [text],
  critical: Number,
  season: (text) => Number(text) || text,
};

function requestFor(flags) {
  const request = {};
  for (const [at, flag] of flags.entries()) {
    if (!flag.startsWith("--")) continue;
    const option = flag.slice(2).replace(/-(.)/, (_, letter) => letter.toUpperCase());
    const value = flags[at + 1] ?? "--";
    request[option] = value.startsWith("--") || (CONVERSIONS[option] ?? String)(value);
  }
  return request;
}

test.each(CASES)("$file", async ({ file, flags, rows, stop, scale, label, refusalNames }) => {
  const run = analysed(sourceOf(readFileSync(fixturePath(`cases/${file}`)), "data"), requestFor(flags));
  if (rows === undefined) {
    const error = await run.catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(withFlags(error.message)).toContain(refusalNames);
    return;
  }
  const { data, series } = (await run).result;
  const [found] = series[0].results;
  expect(data.training.rows + data.monitoring.rows).toBe(rows);
  expect(found).toMatchObject({ stop, scale: expect.closeTo(scale, 10), ...(label && { label }) });
});

async function outcome(path, flags) {
  const { result, notices } = await analysed(sourceOf(readFileSync(path), "data"), requestFor(flags));
  const { training, monitoring, results } = result.series[0];
  const [{ stop, scale, statistic }] = results;
  return { notices, rows: training.rows + monitoring.rows, stop, scale, statistic };
}

async function expectSame(path, flags, cleanPath, cleanFlags) {
  const [found, { rows, stop, scale, statistic }] = [
    await outcome(path, flags),
    await outcome(cleanPath, cleanFlags),
  ];
  expect(found).toMatchObject({
    rows,
    stop,
    scale: expect.closeTo(scale, 7),
    statistic: expect.closeTo(statistic, 7),
  });
  return found.notices.join("\n");
}

test.each(casesIn("time-cases/index.jsonl"))(
  "$file gives the result of its clean twin",
  async ({ file, flags, cleanFile, cleanFlags, says = "" }) => {
    const [path, cleanPath] = [file, cleanFile].map((name) => fixturePath(`time-cases/${name}`));
    expect(await expectSame(path, flags, cleanPath, cleanFlags)).toContain(says);
  },
);

// Their publishers' terms keep these files out of the project.
const PUBLISHED = new URL("../../../shared/data/published/", import.meta.url);

test.skipIf(!existsSync(PUBLISHED)).each([
  ["gistemp.csv", ["--y", "all", "--stack"], []],
  ["entsoe.csv", ["--y", "Day-ahead Price [EUR/MWh]"], []],
  ["ilinet.csv", ["--y", "% WEIGHTED ILI", "--where", "REGION=Region 1"], ["--trend"]],
  ["eia_brent.xls", ["--y", "Europe Brent Spot Price FOB (Dollars per Barrel)"], []],
])("%s as it is published", async (file, reading, terms) => {
  const flags = [...terms, "--missing", "drop", "--train", "104", "--critical", "2.44"];
  const clean = new URL(file.replace(/\.\w+$/, ".clean.csv"), PUBLISHED);
  await expectSame(new URL(file, PUBLISHED), [...reading, ...flags], clean, ["--y", "y", ...flags]);
});
