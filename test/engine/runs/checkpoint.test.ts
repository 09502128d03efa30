import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { pathsDone } from "../../../src/engine/runs/run.ts";
import { readRunFile } from "../../../src/node/checkpoint.ts";
import { words } from "../../../src/random/streams.ts";
import { CLI, cli, cliJson, expectRefusal, scratch, start } from "../../support/cli.ts";
import { isQuick } from "../../support/needs.ts";

const CRITICAL = "critical --functional page --gamma 0.25 --alpha 0.05,0.25 --backend cpu";
const STUDY = "study --train 30 --change-at 20 --change 0,1 --horizon 90 --detector page --backend cpu";
const PVALUE = "pvalue --functional range --gamma 0 --statistic 2 --limit --backend cpu";

const doneIn = (path: string) => (existsSync(path) ? pathsDone(readRunFile(path).run) : 0);

test.skipIf(isQuick)(
  "a run killed at 20 random moments gives the plain run's cells",
  { timeout: 600_000 },
  async () => {
    const cwd = scratch();
    const moments = words({ seed: 1, path: 0, stream: 0 });
    const seen = new Set<number>();
    // The total is far off while the killing lasts, so that no attempt ends by itself on a fast machine.
    for (let kill = 0; kill < 20; kill++) {
      const { child, done } = start(`${CRITICAL} --threads 1 --paths 1e12 --checkpoint run.json`, { cwd });
      await sleep(moments.next().value % 2000);
      child.kill("SIGKILL");
      expect((await done).status).toBeNull();
      seen.add(doneIn(join(cwd, "run.json")));
    }
    expect(seen.size).toBeGreaterThan(1);

    const paths = `--paths ${Math.max(...seen) + 12_345}`;
    const resumed = await cliJson(`${CRITICAL} ${paths} --checkpoint run.json`, { cwd });
    expect(resumed.cells).toEqual((await cliJson(`${CRITICAL} ${paths}`)).cells);
  },
);

test.each(["SIGINT", "SIGTERM"] as const)("%s saves the run and exits 130", async (signal) => {
  const cwd = scratch();
  const { child, done } = start(`${CRITICAL} --paths 1e12 --checkpoint run.json`, { cwd });
  await vi.waitUntil(() => doneIn(join(cwd, "run.json")) > 0, { timeout: 60_000 });
  child.kill(signal);
  const { status, stdout, stderr } = await done;
  expect([status, stdout]).toEqual([130, ""]);
  expect(stderr).toContain(`interrupted at ${doneIn(join(cwd, "run.json")).toLocaleString("en")} of`);
});

test.each([CRITICAL, STUDY, PVALUE])("a larger --paths extends a run: %s", async (command) => {
  const cwd = scratch();
  await cliJson(`${command} --paths 3001 --checkpoint run.json`, { cwd });
  const extended = await cliJson(`${command} --paths 7003 --checkpoint run.json`, { cwd });
  expect(extended.cells).toEqual((await cliJson(`${command} --paths 7003`)).cells);
  expect(await cliJson(`${command} --paths 7003 --checkpoint run.json`, { cwd })).toEqual(extended);
});

test.skipIf(isQuick)(
  "a run to a precision ends at the same paths, whether or not it was interrupted",
  async () => {
    const cwd = scratch();
    const command = `${CRITICAL} --precision 0.0006`;
    const plain = await cliJson(`${command} --threads 3`);
    for (const cell of plain.cells) expect(cell.standardError).toBeLessThanOrEqual(0.0006);

    const { child, done } = start(`${command} --threads 1 --checkpoint run.json`, { cwd });
    await vi.waitUntil(() => doneIn(join(cwd, "run.json")) > 0, { timeout: 60_000 });
    child.kill("SIGINT");
    await done;
    expect((await cliJson(`${command} --checkpoint run.json`, { cwd })).cells).toEqual(plain.cells);
  },
);

test("a file of another job, or that is no run file, is never overwritten", async () => {
  const cwd = scratch();
  await cliJson(`${CRITICAL} --paths 2000 --checkpoint run.json`, { cwd });
  writeFileSync(join(cwd, "thesis.tex"), "\\documentclass{article}");
  writeFileSync(join(cwd, "empty"), "");
  const contents = () => readdirSync(cwd).map((name) => readFileSync(join(cwd, name), "utf8"));
  const before = contents();

  for (const [flags, cause] of [
    ["--seed 2 --checkpoint run.json", /run.json belongs to another job, which differs in "seed"/],
    ["--grid 500 --checkpoint run.json", /differs in "grid"/],
    ["--paths 1000 --checkpoint run.json", /has gone past --paths 1000/],
    ["--shard 1/2 --checkpoint run.json", /holds a whole run, not shard 1\/2/],
    ["--checkpoint thesis.tex", /thesis.tex is .* no page-cusum run file/],
    ["--checkpoint empty", /empty is .* no page-cusum run file/],
  ] as const) {
    await expectRefusal(`${CRITICAL} ${flags}`, cause, { cwd });
  }
  expect(contents()).toEqual(before);
});

test("an unwritable path is reported before the work starts", async () => {
  const cwd = scratch();
  await expectRefusal(
    `${CRITICAL} --paths 1e12 --checkpoint no/such.json`,
    /--checkpoint: cannot write no\/such.json/,
    { cwd },
  );
  await expectRefusal(`${CRITICAL} --paths 1e12 --checkpoint .`, /not a regular file/, { cwd });
  await expectRefusal(`${CRITICAL} --paths 1e12 --plot no/such.svg`, /--plot: cannot write/, { cwd });
});

test.skipIf(process.platform === "win32")(
  "running out of room ends the run and leaves the last good file",
  async () => {
    const cwd = scratch();
    await cli(`${CRITICAL} --paths 500 --checkpoint run.json`, { cwd });
    const command = [process.execPath, CLI, ...`${CRITICAL} --paths 1e12 --checkpoint run.json`.split(" ")];
    // A limit on file size gives the same short write as a full disk.
    const { status, stderr } = spawnSync("sh", ["-c", 'ulimit -f 16; exec "$@"', "sh", ...command], {
      cwd,
      encoding: "utf8",
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot write run.json: file too large\n$/)]);
    expect(readdirSync(cwd)).toEqual(["run.json"]);
    expect(doneIn(join(cwd, "run.json"))).toBeGreaterThanOrEqual(500);
  },
);
