import { type ChildProcess, fork, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

type Arguments = string | string[];
type Options = { env?: Record<string, string>; cwd?: string; input?: string | Uint8Array };
type Outcome = { status: number | null; stdout: string; stderr: string };

const wordsOf = (args: Arguments) => (typeof args === "string" ? args.split(" ") : args);

/** Starts the built command. A string is split at spaces. */
export function start(args: Arguments, { env, cwd }: Options = {}) {
  const child = spawn(process.execPath, [CLI, ...wordsOf(args)], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => {
    output.stdout += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    output.stderr += text;
  });
  // A command that refuses its arguments never reads its input.
  child.stdin.on("error", () => {});
  const done = new Promise<Outcome>((resolve) =>
    child.on("close", (status) => resolve({ status, ...output })),
  );
  return { child, output, done };
}

const HOST = fileURLToPath(new URL("command-host.mjs", import.meta.url));
const SHARING = ["tables", "critical", "pvalue", "study", "monitor", "merge", "help"];
let idleHost: ChildProcess | undefined;

/** `npm run test:full` gives each command a process of its own, as a user does. */
function canShare(words: string[], { env, input }: Options) {
  const usesStreams = input !== undefined || words.some((word) => word === "-" || word.startsWith("/dev/"));
  return !process.env.OWN_PROCESSES && SHARING.includes(words[0]) && !env && !usesStreams;
}

async function runInHost(words: string[], cwd = process.cwd()): Promise<Outcome> {
  const host = idleHost ?? fork(HOST, { execArgv: [], stdio: ["ignore", "ignore", "ignore", "ipc"] });
  idleHost = undefined;
  const answered = new AbortController();
  host.send({ words, cwd });
  const [outcome] = await Promise.race([
    once(host, "message", answered),
    once(host, "exit", answered).then(() => Promise.reject(new Error(`${words.join(" ")} crashed`))),
  ]);
  answered.abort();
  if (idleHost) host.disconnect();
  else idleHost = host;
  return outcome;
}

/** Runs the built command to its end. */
export function cli(args: Arguments, options: Options = {}) {
  if (canShare(wordsOf(args), options)) return runInHost(wordsOf(args), options.cwd);
  const { child, done } = start(args, options);
  child.stdin.end(options.input);
  return done;
}

export async function cliJson(args: Arguments, options: Options = {}) {
  const { status, stdout, stderr } = await cli([...wordsOf(args), "--format", "json"], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Bad input exits 2 with one line that names the cause, and prints no result. */
export async function expectRefusal(args: Arguments, cause: RegExp | string, options: Options = {}) {
  const { status, stdout, stderr } = await cli(args, options);
  expect(stderr).toMatch(cause);
  expect(stderr.trimEnd().split("\n")).toHaveLength(1);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
}

/** A folder that lasts as long as the current test. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "page-cusum-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
