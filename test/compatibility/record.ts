// Records a release's answers, once: npx tsx test/compatibility/record.ts PATH/TO/ITS/BUILT/CLONE
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { fixturePath } from "../support/needs.ts";
import { COMMANDS, flagsIn, ROOT, timeless, USES, wordsOf } from "./uses.ts";

const built = (file: string) => resolve(process.argv[2], "dist", file);
const run = (use: string, file = "") =>
  spawnSync(process.execPath, [built("cli.js"), ...wordsOf(use, file)], { cwd: ROOT, encoding: "utf8" });

const version = run("--version").stdout.trim();
const uses = USES[version];
const path = fixturePath(`release-${version}.json`);
if (existsSync(path)) throw new Error(`${path} exists, and a release's record is never made again`);

/** Keeps the file as the release began it, and what the release answers when it goes on from there. */
function store({ name, begin, goOn }) {
  const folder = mkdtempSync(join(tmpdir(), "page-cusum-"));
  const file = join(folder, "stored.json");
  const begun = run(begin, file);
  if (begun.status !== 0) throw new Error(`${begin}: ${begun.stderr}`);
  mkdirSync(fixturePath(`release-${version}`), { recursive: true });
  copyFileSync(file, fixturePath(`release-${version}/${name}.json`));
  const { status, stdout } = run(`${goOn} --format json`, file);
  rmSync(folder, { recursive: true });
  return { name, use: goOn, status, output: timeless(stdout) };
}

const library = await import(pathToFileURL(built("index.js")).href);
const { saved, answers } = await uses.program(library);
const release = {
  flags: Object.fromEntries(COMMANDS.map((command) => [command, flagsIn(run(`${command} --help`).stdout)])),
  json: uses.json.map((use) => {
    const { status, stdout } = run(`${use} --format json`);
    return { use, status, output: timeless(stdout) };
  }),
  csv: uses.csv.map((use) => ({ use, output: run(`${use} --format csv`).stdout })),
  failures: uses.failures.map((use) => ({ use, status: run(use).status })),
  stored: uses.stored.map(store),
  exports: Object.keys(library),
  savedMonitor: saved,
  library: timeless(JSON.stringify(answers)),
};
writeFileSync(path, `${JSON.stringify(release, null, 1)}\n`);
