import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { writeAtomically } from "../../src/node/files.ts";
import { scratch } from "../support/cli.ts";
import { isWindows } from "../support/needs.ts";

afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

/** A file whose next renames fail, as on Windows while a scanner holds it. No time passes in the pauses. */
function held(failures: number, code: string) {
  const folder = scratch();
  const path = join(folder, "run.json");
  fs.writeFileSync(path, "old");
  const rename = fs.renameSync;
  let left = failures;
  vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    if (left-- > 0) throw Object.assign(new Error("it is held"), { code });
    rename(from, to);
  });
  syncBuiltinESMExports();
  const wait = vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  return {
    path,
    waited: () => wait.mock.calls.reduce((total, call) => total + call[3], 0),
    found: () => [fs.readdirSync(folder), fs.readFileSync(path, "utf8")],
  };
}

test.each(["EPERM", "EBUSY", "EACCES"])("a brief hold is waited out: %s", (code) => {
  const { path, found } = held(4, code);
  writeAtomically(path, "new");
  expect(found()).toEqual([["run.json"], "new"]);
});

test.each([
  ["EPERM", 10],
  ["ENOSPC", 0],
])("a lasting %s is reported after %i s, and the old file stays", (code, seconds) => {
  const { path, found, waited } = held(Infinity, code);
  expect(() => writeAtomically(path, "new")).toThrow(`cannot write ${path}: it is held`);
  expect([Math.round(waited() / 1000), found()]).toEqual([seconds, [["run.json"], "old"]]);
});

test("a write is called off if its lock is lost during the wait", () => {
  const { path, found, waited } = held(2, "EBUSY");
  const confirm = () => {
    if (waited() > 0) throw new Error("lost");
  };
  expect(() => writeAtomically(path, "new", confirm)).toThrow("lost");
  expect(found()).toEqual([["run.json"], "old"]);
});

test.skipIf(isWindows).each([0o600, 0o664])(
  "a replaced file keeps its mode, whatever the umask: %i",
  (mode) => {
    const path = join(scratch(), "state.json");
    fs.writeFileSync(path, "old");
    fs.chmodSync(path, mode);
    const umask = process.umask(0o077);
    writeAtomically(path, "new");
    process.umask(umask);
    expect(fs.statSync(path).mode & 0o777).toBe(mode);
  },
);
