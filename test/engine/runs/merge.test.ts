import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readRunFile, writeRunFile } from "../../../src/node/checkpoint.ts";
import { lacksGpu } from "../../support/backends.ts";
import { cli, cliJson, expectRefusal, scratch } from "../../support/cli.ts";
import { fixturePath } from "../../support/needs.ts";

const TABLES = "tables --paths 5003 --backend cpu";

async function shards(command: string, count: number, cwd: string, prefix = "") {
  for (let index = 1; index <= count; index++) {
    const printed = await cliJson(
      `${command} --shard ${index}/${count} --checkpoint ${prefix}${index}.json`,
      { cwd },
    );
    expect(printed.cells).toBeUndefined();
  }
}

const timeless = (result: { run: object }) => ({ ...result, run: { ...result.run, seconds: 0 } });

test.each([
  TABLES,
  "critical --functional cusum --gamma 0.4 --alpha 0.1 --train 9 --horizon 50 --method scan --paths 5003 --backend cpu",
  "critical --functional range --boundary 2+x --alpha 1e-12,0.05 --train 20 --paths 5003 --backend cpu",
  "pvalue --functional page --gamma 0 --statistic 1,9 --paths 5003 --backend cpu",
  "study --train 30 --change-at 1,20 --change 0,1 --horizon 90 --critical calibrated --paths 1003 --backend cpu",
])("shards merge, in any order, into what the plain run prints: %s", async (command) => {
  const cwd = scratch();
  await shards(command, 3, cwd);
  expect(timeless(await cliJson("merge 3.json 1.json 2.json", { cwd }))).toEqual(
    timeless(await cliJson(command)),
  );
});

test("shards can be extended", async () => {
  const cwd = scratch();
  await shards("tables --paths 2001 --backend cpu", 2, cwd);
  await shards(TABLES, 2, cwd);
  expect((await cliJson("merge 1.json 2.json", { cwd })).cells).toEqual((await cliJson(TABLES)).cells);
});

test("merge refuses what does not add up, by name", async () => {
  const cwd = scratch();
  await shards(TABLES, 3, cwd);
  await shards(TABLES, 2, cwd, "half");
  await shards(`${TABLES} --seed 2`, 3, cwd, "seed");
  await cli("tables --paths 9000 --backend cpu --shard 2/3 --checkpoint longer.json", { cwd });
  const text = readFileSync(join(cwd, "2.json"), "utf8");
  writeFileSync(join(cwd, "damaged.json"), text.replace(" 1 ", " 2 "));
  writeFileSync(join(cwd, "newer.json"), text.replace('"version":3', '"version":7'));
  writeRunFile(join(cwd, "short.json"), { ...readRunFile(join(cwd, "2.json")).run, paths: 9000 });

  for (const [files, cause] of [
    ["2.json", /shards 1, 3 of 3 are missing/],
    ["1.json 2.json", /shard 3 of 3 is missing/],
    ["1.json 2.json 2.json 3.json", /2.json overlaps 2.json/],
    ["1.json half2.json", /half2.json \(shard 2\/2\) does not match 1.json/],
    ["1.json seed2.json 3.json", /seed2.json does not match 1.json: their jobs differ in "seed"/],
    ["1.json longer.json 3.json", /longer.json does not match 1.json: their jobs differ in "paths"/],
    ["1.json damaged.json 3.json", /damaged.json is damaged/],
    ["1.json newer.json 3.json", /newer.json has version 7/],
    ["short.json", /short.json \(shard 2\/3\) is unfinished, at 1668 of 3000 paths/],
    ["absent.json", /cannot read absent.json/],
  ] as const) {
    await expectRefusal(`merge ${files}`, cause, { cwd });
  }
});

test.skipIf(lacksGpu)("shards from different back ends merge, and the output says so", async () => {
  const cwd = scratch();
  await cli(`${TABLES} --shard 1/2 --checkpoint 1.json`, { cwd });
  await cli(`${TABLES} --backend gpu --shard 2/2 --checkpoint 2.json`, { cwd });
  const { run, cells } = await cliJson("merge 1.json 2.json", { cwd });
  expect(run).toMatchObject({ backend: "cpu+gpu", adapter: expect.any(String), paths: 5003 });
  for (const [n, cell] of (await cliJson(TABLES)).cells.entries())
    expect(cells[n].value).toBeCloseTo(cell.value, 3);
  expect((await cli("merge 1.json 2.json", { cwd })).stdout).toMatch(
    /Back ends, mixed: cpu for 2,502 paths; gpu/,
  );
});

test("a shard can be added to a study that an earlier release began, under its rules", async () => {
  const cwd = scratch();
  const stored = fixturePath("release-1.1.0/monitor-study-run.json");
  const { run } = readRunFile(stored);
  const study = `study --train 40 --horizon 60 --robust --regressors trend --error-garch 0.1,0.8 --diagnostics --paths ${run.paths} --backend cpu`;
  copyFileSync(stored, join(cwd, "old.json"));
  await shards(`${study} --same-as old.json`, 2, cwd);
  const [whole, joined] = [
    await cliJson("merge old.json", { cwd }),
    await cliJson("merge 1.json 2.json", { cwd }),
  ];
  expect(joined.cells).toEqual(whole.cells);

  await cli(`${study} --shard 2/2 --checkpoint new.json`, { cwd });
  await expectRefusal("merge 1.json new.json", /again with --same-as/, { cwd });
  await expectRefusal(`${study} --same-as old.json --seed 2`, /another job, which differs in "seed"/, {
    cwd,
  });
});
