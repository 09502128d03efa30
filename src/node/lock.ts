// A lock is a folder beside the file, in which each run that wants it puts a claim of its own. A run holds
// the lock if, after putting its claim there, it finds no other live one. Of two runs the later to look
// always sees the other, and a dead run's claim is removed by its unique name, so taking over has no race.
//
// Not `proper-lockfile`: it knows a lock's age but not its owner, so a killed run blocks the next for a
// while, and a run that is merely busy or suspended loses its lock.

import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Piece } from "../base/envelope.ts";
import { InputError } from "../base/errors.ts";
import { codeOf, ignoring, realTarget, reasonOf, writeAtomically } from "./files.ts";
import { isRunning, type Owner, thisProcess } from "./lock-owner.ts";

/** Not ".lock", which a user's own `flock` is likely to have taken. */
const SUFFIX = ".in-use";
const HEARTBEAT_MILLISECONDS = 2000;
/** A run that cannot be seen from here counts as dead after this long without a heartbeat. */
export const STALE_MILLISECONDS = 30_000;
/** Two runs that start together both step back. After this many random pauses the other is taken to hold the lock. */
const MAX_COLLISIONS = 6;
const PAUSE_MILLISECONDS = 60;

export interface FileLock {
  /** Replaces the file in one step. Throws, and leaves it alone, if another run has taken the lock over. */
  write(contents: string | Iterable<Piece>): void;
  /** Also done when the process exits. */
  release(): void;
}

export interface LockOptions {
  /** Told once if there is a wait for a run on another machine. */
  onNotice?(notice: string): void;
  signal?: AbortSignal;
}

interface Claim {
  name: string;
  /** Undefined while the claim is being written. */
  owner: Owner | undefined;
  running: boolean | undefined;
  heartbeat: number;
}

/**
 * Takes a file, which need not exist yet, for this run alone. Read the file only afterwards.
 * A second run is refused, not queued, because the order of two runs decides what a state holds.
 *
 * @throws InputError if a live run has the file, or its folder cannot be written.
 */
export async function lockFile(flag: string, path: string, options: LockOptions = {}): Promise<FileLock> {
  const self = thisProcess();
  const name = crypto.randomUUID();
  const firstHeartbeats = new Map<string, number>();
  for (let collisions = 0, waited = false; ; ) {
    let folder = "";
    let rival: Claim | undefined;
    try {
      folder = realTarget(path) + SUFFIX;
      rival = stake(folder, name, self);
    } catch (error) {
      const isForeign = codeOf(error) === "EACCES" && existsSync(folder);
      if (folder) withdraw(folder, name);
      if (!isForeign) throw new InputError(`${flag}: cannot write ${path}: ${reasonOf(error)}`);
      // Another user may have made the folder just now, and be about to open it to others.
      if (++collisions > MAX_COLLISIONS) {
        throw new InputError(
          `${flag} ${path} is locked by another user's folder ${folder}; if their run has ended, rename that folder`,
        );
      }
      await pause(options.signal);
      continue;
    }
    if (!rival) return hold(path, folder, name, self);
    withdraw(folder, name);

    if (!firstHeartbeats.has(rival.name)) firstHeartbeats.set(rival.name, rival.heartbeat);
    const who = rival.owner ? `process ${rival.owner.pid} on ${rival.owner.host}` : "another process";
    if (rival.running || rival.heartbeat !== firstHeartbeats.get(rival.name)) {
      if (++collisions > MAX_COLLISIONS) {
        throw new InputError(
          `${flag} ${path} is in use by another run (${who}); try again when that has ended`,
        );
      }
    } else if (!waited && rival.owner) {
      waited = true;
      options.onNotice?.(
        `${path} is locked by ${who}; waiting up to ${STALE_MILLISECONDS / 1000} s to see whether it still runs`,
      );
    }
    await pause(options.signal);
  }
}

async function pause(signal: AbortSignal | undefined): Promise<void> {
  await sleep(PAUSE_MILLISECONDS * (0.2 + Math.random()));
  signal?.throwIfAborted();
}

/** Whoever may write beside the file may use its lock, whatever this user's umask and group. */
function makeFolder(folder: string): void {
  mkdirSync(folder);
  const { gid, mode } = statSync(dirname(folder));
  const hasGroup = ignoring("any", () => chownSync(folder, -1, gid) ?? true);
  ignoring("any", () => chmodSync(folder, 0o700 | (mode & (hasGroup ? 0o3777 : 0o1707))));
}

function writeClaim(claim: string, self: Owner): void {
  writeFileSync(claim, JSON.stringify(self));
  ignoring("any", () => chmodSync(claim, 0o644));
}

/** Puts a claim in the folder, clears the dead ones, and gives a live one if there is any. */
function stake(folder: string, name: string, self: Owner): Claim | undefined {
  for (;;) {
    ignoring("EEXIST", () => makeFolder(folder));
    // A run that leaves may remove the folder between these two steps.
    ignoring("ENOENT", () => writeClaim(join(folder, name), self));
    if (existsSync(join(folder, name))) break;
    if (!existsSync(folder) && realTarget(folder) !== folder) throw new Error(`${folder} is a broken link`);
  }
  // The file server's clock stamps every claim, so machines whose own clocks differ still agree on ages.
  const now = statSync(join(folder, name)).mtimeMs;
  for (const other of readdirSync(folder)) {
    const claim = other === name ? undefined : ignoring("ENOENT", () => readClaim(folder, other, self));
    if (!claim) continue;
    if (claim.running ?? Math.abs(now - claim.heartbeat) < STALE_MILLISECONDS) return claim;
    // In a folder such as /tmp only its owner may remove a claim. That of a run known to have ended can stay.
    ignoring(claim.running === false ? "any" : "ENOENT", () => unlinkSync(join(folder, other)));
  }
  return undefined;
}

function readClaim(folder: string, name: string, self: Owner): Claim {
  // Read before its time is asked for: opening a file makes NFS refresh what it has cached.
  const text = readFileSync(join(folder, name), "utf8");
  const heartbeat = statSync(join(folder, name)).mtimeMs;
  try {
    const owner: Owner = JSON.parse(text);
    return { name, owner, running: isRunning(owner, self), heartbeat };
  } catch {
    return { name, owner: undefined, running: undefined, heartbeat };
  }
}

function hold(path: string, folder: string, name: string, self: Owner): FileLock {
  /** "r+" neither empties the claim nor brings back one that was removed. */
  const beat = (): void => writeFileSync(join(folder, name), JSON.stringify(self), { flag: "r+" });
  const timer = setInterval(() => ignoring("any", beat), HEARTBEAT_MILLISECONDS).unref();
  const release = (): void => {
    clearInterval(timer);
    process.off("exit", release);
    withdraw(folder, name);
  };
  process.on("exit", release);
  return {
    release,
    write: (contents) =>
      writeAtomically(path, contents, () => {
        ignoring("any", beat);
        if (!existsSync(join(folder, name))) throw new Error("this run has lost its lock on it");
      }),
  };
}

function withdraw(folder: string, name: string): void {
  ignoring("any", () => rmSync(join(folder, name)));
  // Fails, as it should, while another claim is in it.
  ignoring("any", () => rmdirSync(folder));
}
