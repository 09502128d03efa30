import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { pathsDone } from "../../src/engine/runs/run.ts";
import { readRunFile } from "../../src/node/checkpoint.ts";
import { cliJson, expectRefusal, scratch, start } from "../support/cli.ts";

const COMMAND =
  "critical --functional page --gamma 0 --alpha 0.05 --backend cpu --threads 1 --checkpoint run.json";

test("a second run on one checkpoint is refused, until the first is killed", async () => {
  const cwd = scratch();
  const { child, done } = start(`${COMMAND} --paths 1e12`, { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  await vi.waitUntil(() => existsSync(join(cwd, "run.json")), { timeout: 60_000 });
  // Suspended, it gives no heartbeat, as with a blocked event loop. Only Linux shows that it is still there.
  if (process.platform === "linux") child.kill("SIGSTOP");
  await expectRefusal(`${COMMAND} --paths 1e12`, `in use by another run (process ${child.pid} on`, { cwd });

  child.kill("SIGKILL");
  await done;
  const paths = pathsDone(readRunFile(join(cwd, "run.json")).run) + 2000;
  expect((await cliJson(`${COMMAND} --paths ${paths}`, { cwd })).run.paths).toBe(paths);
  expect(readdirSync(cwd)).not.toContain("run.json.in-use");
});
