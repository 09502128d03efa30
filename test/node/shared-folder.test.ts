// Two users and one folder. Only root can act as others.
import { spawnSync } from "node:child_process";
import { chmodSync, chownSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { lacks, projectPath } from "../support/needs.ts";

const [FIRST, SECOND, TEAM] = [61_001, 61_002, 61_000];

const PROGRAM = `
  const { lockFile } = require("./src/node/lock.ts");
  const [user, path, fate] = process.argv.slice(2);
  process.setgroups([${TEAM}]);
  process.setgid(Number(user));
  process.setuid(Number(user));
  process.umask(0o077);
  lockFile("--state", path).then(
    (lock) => (fate === "crash" ? process.kill(process.pid, "SIGKILL") : lock.write(user)),
    (error) => console.log(error.message),
  );`;

function sharedFolder(mode: number) {
  const folder = scratch();
  chownSync(folder, 0, TEAM);
  chmodSync(folder, mode);
  const [outfile, path] = [join(scratch(), "run.cjs"), join(folder, "state.json")];
  buildSync({
    stdin: { contents: PROGRAM, resolveDir: projectPath() },
    bundle: true,
    platform: "node",
    outfile,
  });
  const run = (user: number, fate = "write") =>
    spawnSync(process.execPath, [outfile, String(user), path, fate], { encoding: "utf8" });
  return { path, run };
}

describe.skipIf(lacks("root, to act as two users", process.getuid?.() === 0))("after a crash", () => {
  test.each(["770", "2770", "777", "1777"])("a second user takes over in a folder of mode %s", (mode) => {
    const { path, run } = sharedFolder(Number.parseInt(mode, 8));
    expect(run(FIRST, "crash").signal).toBe("SIGKILL");
    expect(run(SECOND)).toMatchObject({ status: 0, stdout: "", stderr: "" });
    expect(readFileSync(path, "utf8")).toBe(String(SECOND));
  });

  test("a lock that is closed to others is taken over if it is empty, and else named", () => {
    const { path, run } = sharedFolder(0o770);
    mkdirSync(`${path}.in-use`, { mode: 0o755 });
    expect(run(SECOND).stdout).toBe("");
    mkdirSync(`${path}.in-use`, { mode: 0o755 });
    writeFileSync(`${path}.in-use/claim`, "");
    expect(run(SECOND).stdout).toContain(`locked by another user's folder ${path}.in-use`);
  });
});
