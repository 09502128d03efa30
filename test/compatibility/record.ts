// Records a release's answers, once: npx tsx test/compatibility/record.ts PATH/TO/ITS/BUILT/CLONE
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { fixturePath } from "../support/needs.ts";
import { useLibrary } from "./program.ts";
import { COMMANDS, CSV_USES, FAILING_USES, flagsIn, JSON_USES, ROOT, timeless } from "./uses.ts";

const built = (file: string) => resolve(process.argv[2], "dist", file);
const run = (use: string) =>
  spawnSync(process.execPath, [built("cli.js"), ...use.split(" ")], { cwd: ROOT, encoding: "utf8" });

const library = await import(pathToFileURL(built("index.js")).href);
const { saved, answers } = await useLibrary(library);
const release = {
  flags: Object.fromEntries(COMMANDS.map((command) => [command, flagsIn(run(`${command} --help`).stdout)])),
  json: JSON_USES.map((use) => {
    const { status, stdout } = run(`${use} --format json`);
    return { use, status, output: timeless(stdout) };
  }),
  csv: CSV_USES.map((use) => ({ use, output: run(`${use} --format csv`).stdout })),
  failures: FAILING_USES.map((use) => ({ use, status: run(use).status })),
  exports: Object.keys(library),
  savedMonitor: saved,
  library: timeless(JSON.stringify(answers)),
};
// `wx` refuses to overwrite: a release's record is never made again.
const path = fixturePath(`release-${run("--version").stdout.trim()}.json`);
writeFileSync(path, `${JSON.stringify(release, null, 1)}\n`, { flag: "wx" });
