// Runs the manual's `sh` and `js` blocks. Those of one page share a folder, in order. CONTRIBUTING.md has the rule.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { text as textOf } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { flagsIn } from "../compatibility/uses.ts";
import { CLI, cli } from "../support/cli.ts";
import { isQuick, isWindows, projectPath } from "../support/needs.ts";
import { blocksOf, PAGES } from "./manual.ts";

const REASONS = ["long", "cluster", "french", "server", "install", "own-files"];
const ALARM_STATUS = 3;
const TIME_LIMIT = 120_000;

const runnable = (page: string) => blocksOf(page).filter(({ language }) => ["sh", "js"].includes(language));

/** A folder as a user would have it: the examples, the command on the PATH and the library installed. */
function layOut() {
  const folder = mkdtempSync(join(tmpdir(), "page-cusum-manual-"));
  cpSync(projectPath("examples"), join(folder, "examples"), { recursive: true });
  const bin = join(folder, "node_modules/.bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(projectPath(), join(folder, "node_modules/page-cusum"));
  symlinkSync(CLI, join(bin, "page-cusum"));
  // The real one would add half a second to each line.
  writeFileSync(join(bin, "npx"), '#!/bin/sh\nexec "$@"\n', { mode: 0o755 });
  return { cwd: folder, env: { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` } };
}

async function run({ language, text }, place: ReturnType<typeof layOut>) {
  const [program, ...words] =
    language === "sh" ? ["bash", "-e", "-c", text] : [process.execPath, "--input-type=module", "-e", text];
  // In a group of its own, so that a block that never ends can be ended with all that it started.
  const child = spawn(program, words, { ...place, detached: true, stdio: ["ignore", "ignore", "pipe"] });
  const timer = setTimeout(() => process.kill(-child.pid, "SIGKILL"), TIME_LIMIT);
  const [messages, [status]] = await Promise.all([textOf(child.stderr), once(child, "exit")]);
  clearTimeout(timer);
  return { status, messages };
}

describe.skipIf(isWindows).each(PAGES.filter((page) => runnable(page).length > 0))("%s", (page) => {
  let place: ReturnType<typeof layOut>;
  beforeAll(() => {
    place = layOut();
  });
  afterAll(() => rmSync(place.cwd, { recursive: true, force: true }));

  test.for(runnable(page))("$start", async (block, { skip }) => {
    if (block.skip !== undefined) {
      expect(REASONS).toContain(block.skip);
      skip(block.skip);
    }
    // These would install into the scratch folder, or run this very test.
    expect(block.text, "a block that runs npm needs skip=install").not.toMatch(/^\s*npm /m);
    skip(isQuick && page !== "README.md", "left to npm run test:full");
    const { status, messages } = await run(block, place);
    expect(block.text.includes("--fail-on-alarm") ? [0, ALARM_STATUS] : [0], messages).toContain(status);
  });
});

test("blocks that are not run still name only commands and flags that exist", async () => {
  const helps = new Map<string, string>();
  const unknown: string[] = [];
  for (const page of PAGES) {
    for (const { text } of blocksOf(page).filter(({ skip, language }) => skip || language === "console")) {
      // After `--`, `slurm` takes another command.
      const lines = text.replaceAll("\\\n", " ").replaceAll(" -- ", "\npage-cusum ");
      for (const [, command, rest] of lines.matchAll(/(?:^|\s)page-cusum ([a-z]+)([^|#\n]*)/g)) {
        if (!helps.has(command)) helps.set(command, (await cli(["help", command])).stdout);
        const known = flagsIn(helps.get(command));
        const flags = Array.from(rest.matchAll(/ (--[\w-]+)/g), ([, flag]) => flag);
        unknown.push(
          ...["--help", ...flags]
            .filter((flag) => !(flag in known))
            .map((flag) => `${page}: ${command} ${flag}`),
        );
      }
    }
  }
  expect(helps.size).toBeGreaterThan(0);
  expect(unknown).toEqual([]);
});
