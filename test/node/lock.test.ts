import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { lockFile, STALE_MILLISECONDS } from "../../src/node/lock.ts";
import { type Owner, thisProcess } from "../../src/node/lock-owner.ts";

let folder: string;
let path: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "lock-"));
  path = join(folder, "state.json");
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

const ELSEWHERE = { pid: 7, host: "node9", namespace: "node9" };

function plantClaim(owner: Owner | "", age = 0) {
  const claim = join(`${path}.in-use`, "earlier");
  mkdirSync(`${path}.in-use`, { recursive: true });
  writeFileSync(claim, owner && JSON.stringify(owner));
  utimesSync(claim, new Date(), new Date(Date.now() - age));
}

test("a second run is refused by name until the first lets go, and nothing is left behind", async () => {
  const first = await lockFile("--state", path);
  await expect(lockFile("--state", path)).rejects.toThrow(
    `--state ${path} is in use by another run (process ${process.pid} on`,
  );
  first.write("one");
  first.release();
  (await lockFile("--state", path)).release();
  expect(readdirSync(folder)).toEqual(["state.json"]);
});

test.skipIf(process.platform === "win32")("a link and its target, made or not, have one lock", async () => {
  const link = join(folder, "link.json");
  symlinkSync("state.json", link);
  const lock = await lockFile("--state", link);
  await expect(lockFile("--state", path)).rejects.toThrow("in use");
  lock.write("through the link");
  await expect(lockFile("--state", link)).rejects.toThrow("in use");
  lock.release();
  expect([readlinkSync(link), readFileSync(path, "utf8")]).toEqual(["state.json", "through the link"]);
});

test("the lock of a killed run is taken at once", async () => {
  const child = spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"]);
  child.kill("SIGKILL");
  await once(child, "exit");
  plantClaim({ ...thisProcess(), pid: child.pid as number });
  const onNotice = vi.fn();
  (await lockFile("--state", path, { onNotice })).release();
  expect([onNotice.mock.calls, readdirSync(folder)]).toEqual([[], []]);
});

test.runIf(process.platform === "linux")(
  "a busy run keeps its lock, but a reused process number does not",
  async () => {
    plantClaim(thisProcess(), 100 * STALE_MILLISECONDS);
    await expect(lockFile("--state", path)).rejects.toThrow("in use");
    plantClaim({ ...thisProcess(), began: "0" });
    (await lockFile("--state", path)).release();
  },
);

test.each([ELSEWHERE, ""] as const)(
  "a silent claim that cannot be checked is waited out: %j",
  async (owner) => {
    plantClaim(owner, STALE_MILLISECONDS - 700);
    const onNotice = vi.fn();
    (await lockFile("--state", path, { onNotice })).release();
    expect(onNotice).toHaveBeenCalledTimes(owner ? 1 : 0);
  },
);

test("a run on another machine is known by its heartbeat", async () => {
  plantClaim(ELSEWHERE, 1000);
  await expect(lockFile("--state", path, { onNotice: () => plantClaim(ELSEWHERE) })).rejects.toThrow(
    "process 7 on node9",
  );
});

test("a requeued Slurm task takes over from its earlier try on another node", async () => {
  plantClaim({ ...ELSEWHERE, slurm: { job: "41", restarts: 0 } });
  vi.stubEnv("SLURM_JOB_ID", "41").stubEnv("SLURM_RESTART_COUNT", "1");
  const onNotice = vi.fn();
  (await lockFile("--checkpoint", path, { onNotice })).release();
  expect(onNotice).not.toHaveBeenCalled();
});

test("a run that was taken for dead cannot overwrite its successor", async () => {
  const first = await lockFile("--state", path);
  rmSync(`${path}.in-use`, { recursive: true });
  const second = await lockFile("--state", path);
  second.write("second");
  expect(() => first.write("first")).toThrow("lost its lock");
  first.release();
  second.write(`${readFileSync(path, "utf8")} again`);
  second.release();
  expect(readFileSync(path, "utf8")).toBe("second again");
});

test("a folder that is not there is named as the cause", async () => {
  await expect(lockFile("--state", join(folder, "no", "state.json"))).rejects.toThrow(
    /--state: cannot write .*no such file/,
  );
});
