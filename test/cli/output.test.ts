import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lacksGpu } from "../support/backends.ts";
import { cli, scratch, start } from "../support/cli.ts";

test("a reader that has left stops neither the plot nor the exit status", async () => {
  const cwd = scratch();
  const runs = [
    start("tables --paths 2000 --plot tables.svg", { cwd }),
    start("monitor examples/nile.csv --y flow --train 25 --fail-on-alarm"),
  ];
  for (const { child } of runs) for (const pipe of [child.stdout, child.stderr]) pipe.destroy();
  expect(await Promise.all(runs.map(async ({ done }) => (await done).status))).toEqual([0, 3]);
  expect(existsSync(join(cwd, "tables.svg"))).toBe(true);
});

test.skipIf(lacksGpu)("nothing that Dawn prints reaches the output", async () => {
  const { stdout, stderr } = await cli("tables --paths 2000 --backend gpu --format json");
  expect([JSON.parse(stdout).run.backend, stderr]).toEqual(["gpu", ""]);
});
