import { spawnSync } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import * as library from "../../dist/index.js";
import { cli, scratch } from "../support/cli.ts";
import { fixturePath } from "../support/needs.ts";
import { departures, unexcused } from "./departures.ts";
import { flagsIn, ROOT, timeless, USES, wordsOf } from "./uses.ts";

test("the comparison lets added fields pass, and nothing else", () => {
  const then = { cells: [{ value: 2, bound: null }] };
  expect(departures(then, { cells: [{ value: 2, bound: null, more: 1 }], more: 1 })).toEqual([]);
  const changed = [[], [{ value: 2 }], [{ value: "2", bound: null }], [{ value: 2.000001, bound: null }]];
  for (const cells of changed) expect(departures(then, { cells })).toHaveLength(1);
});

describe.each(Object.keys(USES))("release %s", (version) => {
  const release = JSON.parse(readFileSync(fixturePath(`release-${version}.json`), "utf8"));

  test.each(Object.keys(release.flags))("%s keeps its flags", async (command) => {
    const { stdout } = await cli([command, "--help"]);
    expect(flagsIn(stdout)).toMatchObject(release.flags[command]);
  });

  test.for(release.json)("the same JSON: $use", async ({ use, status, output }) => {
    const now = await cli(`${use} --format json`, { cwd: ROOT });
    expect(now.status, now.stderr).toBe(status);
    expect(unexcused(version, use, departures(output, timeless(now.stdout)))).toEqual([]);
  });

  test.for(release.json.filter(({ use }) => /^(critical|pvalue) .*cpu$/.test(use)))(
    "the very same numbers when sampled as it did: $use",
    async ({ use, output }) => {
      const flag = output.setting.knownSigma === false ? "--draw-sigma" : "--sampling plain";
      const now = await cli(`${use} ${flag} --format json`, { cwd: ROOT });
      expect(departures(output, timeless(now.stdout))).toEqual([]);
    },
  );

  test.for(release.csv)("the same CSV columns, in the same places: $use", async ({ use, output }) => {
    const cells = (text: string) => Papa.parse(text, { dynamicTyping: true, skipEmptyLines: true }).data;
    const then = cells(output);
    const now = cells((await cli(`${use} --format csv`, { cwd: ROOT })).stdout);
    const columns = now.map((row) => row.slice(0, then[0].length));
    expect(unexcused(version, `${use} --format csv`, departures(then, columns))).toEqual([]);
  });

  test.for(release.failures)("the same exit status: $use", async ({ use, status }) => {
    expect((await cli(use, { cwd: ROOT })).status).toBe(status);
  });

  test.for(release.stored ?? [])(
    "its file goes on to the same answer: $name",
    async ({ name, use, status, output }) => {
      const file = join(scratch(), "stored.json");
      copyFileSync(fixturePath(`release-${version}/${name}.json`), file);
      const now = await cli(wordsOf(`${use} --format json`, file), { cwd: ROOT });
      expect(now.status, now.stderr).toBe(status);
      expect(unexcused(version, name, departures(output, timeless(now.stdout)))).toEqual([]);
    },
  );

  test("the exports are all there", () => {
    expect(Object.keys(library)).toEqual(expect.arrayContaining(release.exports));
  });

  test("a program written against it gets the same answers, also from a monitor that it saved", async () => {
    const { answers } = await USES[version].program(library, release.savedMonitor);
    expect(
      unexcused(version, "library", departures(release.library, timeless(JSON.stringify(answers)))),
    ).toEqual([]);
  });
});

test("those programs compile against today's types", () => {
  const options = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023";
  const programs = Object.keys(USES).map((version) => `test/compatibility/program-${version}.ts`);
  const tsc = ["node_modules/typescript/bin/tsc", ...options.split(" "), ...programs];
  const { status, stdout } = spawnSync(process.execPath, tsc, { cwd: ROOT, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
