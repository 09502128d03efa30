import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import * as library from "../../dist/index.js";
import { cli } from "../support/cli.ts";
import { fixturePath } from "../support/needs.ts";
import { useLibrary } from "./program.ts";
import { flagsIn, ROOT, timeless } from "./uses.ts";

const release = JSON.parse(readFileSync(fixturePath("release-1.0.0.json"), "utf8"));

/** Sums may be taken in another order. One path more or less in a count moves a figure far more than this. */
const ROUNDING = 1e-10;

/** Where `now` departs from `then`. Only added fields are no departure. */
function departures(then, now, place = "$"): string[] {
  if (typeof then === "number" && typeof now === "number") {
    if (Math.abs(now - then) <= ROUNDING * Math.max(1, Math.abs(then))) return [];
  } else if (then !== null && typeof then === "object" && now !== null && typeof now === "object") {
    if (Array.isArray(then) && then.length !== now.length) return [`${place} had ${then.length} items`];
    return Object.keys(then).flatMap((key) => departures(then[key], now[key], `${place}.${key}`));
  } else if (then === now) return [];
  return [`${place} was ${JSON.stringify(then)} and is ${JSON.stringify(now)}`];
}

test("the comparison lets added fields pass, and nothing else", () => {
  const then = { cells: [{ value: 2, bound: null }] };
  expect(departures(then, { cells: [{ value: 2, bound: null, more: 1 }], more: 1 })).toEqual([]);
  const changed = [[], [{ value: 2 }], [{ value: "2", bound: null }], [{ value: 2.000001, bound: null }]];
  for (const cells of changed) expect(departures(then, { cells })).toHaveLength(1);
});

test.each(Object.keys(release.flags))("%s keeps its flags", async (command) => {
  const { stdout } = await cli([command, "--help"]);
  expect(flagsIn(stdout)).toMatchObject(release.flags[command]);
});

test.for(release.json)("the same JSON: $use", async ({ use, status, output }) => {
  const now = await cli(`${use} --format json`, { cwd: ROOT });
  expect(now.status, now.stderr).toBe(status);
  expect(departures(output, timeless(now.stdout))).toEqual([]);
});

test.for(release.csv)("the same CSV columns, in the same places: $use", async ({ use, output }) => {
  const cells = (text: string) => Papa.parse(text, { dynamicTyping: true, skipEmptyLines: true }).data;
  const then = cells(output);
  const now = cells((await cli(`${use} --format csv`, { cwd: ROOT })).stdout);
  expect(
    departures(
      then,
      now.map((row) => row.slice(0, then[0].length)),
    ),
  ).toEqual([]);
});

test.for(release.failures)("the same exit status: $use", async ({ use, status }) => {
  expect((await cli(use, { cwd: ROOT })).status).toBe(status);
});

test("the exports are all there", () => {
  expect(Object.keys(library)).toEqual(expect.arrayContaining(release.exports));
});

test("a program written against it gets the same answers, also from a monitor that it saved", async () => {
  const { answers } = await useLibrary(library, release.savedMonitor);
  expect(departures(release.library, timeless(JSON.stringify(answers)))).toEqual([]);
});

test("that program compiles against today's types", () => {
  const options = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023";
  const tsc = ["node_modules/typescript/bin/tsc", ...options.split(" "), "test/compatibility/program.ts"];
  const { status, stdout } = spawnSync(process.execPath, tsc, { cwd: ROOT, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
