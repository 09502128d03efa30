import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { withFlags } from "../../src/report/flags.ts";
import { analysed } from "../analysis/analysed.ts";
import { fixturePath } from "../support/needs.ts";
import { sourceOf } from "./read.ts";

const CASES = readFileSync(fixturePath("cases/expected.jsonl"), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));
const CONVERSIONS = { y: (text) => [text], where: (text) => [text], critical: Number };

function requestFor(flags) {
  const request = {};
  for (let at = 0; at < flags.length; at += 2) {
    const option = flags[at].slice(2).replace(/-(.)/, (_, letter) => letter.toUpperCase());
    request[option] = (CONVERSIONS[option] ?? String)(flags[at + 1]);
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
