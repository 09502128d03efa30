import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

type Arguments = string | string[];
type Options = { env?: Record<string, string>; cwd?: string; input?: string | Uint8Array };

/** Starts the built command. A string is split at spaces. */
export function start(args: Arguments, { env, cwd }: Options = {}) {
  const words = typeof args === "string" ? args.split(" ") : args;
  const child = spawn(process.execPath, [CLI, ...words], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => {
    output.stdout += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    output.stderr += text;
  });
  // A command that refuses its arguments never reads its input.
  child.stdin.on("error", () => {});
  const done = new Promise<typeof output & { status: number | null }>((resolve) =>
    child.on("close", (status) => resolve({ status, ...output })),
  );
  return { child, output, done };
}

export function cli(args: Arguments, options: Options = {}) {
  const { child, done } = start(args, options);
  child.stdin.end(options.input);
  return done;
}

export async function cliJson(args: Arguments, options: Options = {}) {
  const words = typeof args === "string" ? args.split(" ") : args;
  const { status, stdout, stderr } = await cli([...words, "--format", "json"], options);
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
