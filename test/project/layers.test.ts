import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { expect, test } from "vitest";
import { LAYERS, layerFaults } from "../../scripts/layers.ts";
import { scratch } from "../support/cli.ts";
import { projectPath } from "../support/needs.ts";

/** The rows of the table, with the engine's own rows in its place. */
const ROWS = LAYERS.src.flatMap((row) =>
  row.includes("engine") ? LAYERS["src/engine"].map((parts) => parts.map((part) => `engine/${part}`)) : [row],
);
const FOLDERS = ROWS.flat();
const ENTRY_POINTS = ["api.ts", "index.ts", "node-library.ts"];
const rowOf = (folder: string) => ROWS.findIndex((row) => row.includes(folder));

function project(files: Map<string, string>) {
  const root = scratch();
  for (const [path, line] of files) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), line);
  }
  return root;
}

/** Of a project of one-line files, those that break the layers. */
function refused(files: Map<string, string>) {
  return layerFaults(project(files))
    .map(({ file }) => file)
    .sort();
}

test("every folder of src/ has a place in the layers", () => {
  const list = (folder: string) => readdirSync(projectPath(folder)).filter((name) => !name.startsWith("."));
  const entries = list("src").flatMap((name) =>
    name === "engine" ? list("src/engine").map((part) => `engine/${part}`) : name,
  );
  expect(entries.sort()).toEqual([...FOLDERS, ...ENTRY_POINTS].sort());
});

test("the lint step refuses each import that points the wrong way, and no other", () => {
  const files = new Map<string, string>();
  const wrong: string[] = [];
  const add = (folder: string, name: string, line: string, allowed: boolean) => {
    const path = `src/${folder}/${name.replace(/\W/g, "-")}.ts`;
    files.set(path, line);
    if (!allowed) wrong.push(path);
  };

  for (const from of FOLDERS) {
    const up = posix.relative(`/src/${from}`, "/src");
    const inner = LAYERS[`src/${from}`]?.[0][0] ?? "deeper";
    for (const to of FOLDERS.filter((other) => other !== from)) {
      const allowed = rowOf(to) < rowOf(from);
      const path = posix.relative(`/src/${from}`, `/src/${to}/a.ts`);
      add(from, `value ${to}`, `import { a } from "${path}"; a();`, allowed);
      add(from, `type ${to}`, `import type { A } from "${path}"; export type B = A;`, allowed);
      add(from, `lazy ${to}`, `await import("${path}");`, allowed);
      add(`${from}/${inner}`, `detour ${to}`, `export { a } from "../${up}/${to}/deeper/a.ts";`, allowed);
    }
    for (const entry of ENTRY_POINTS) add(from, entry, `export { a } from "${up}/${entry}";`, false);
    add(from, "platform", 'export { a } from "#platform";', false);
    add(from, "built in", 'export { a } from "node:fs";', from === "node" || from === "cli");
    add(from, "built in, bare", 'export { a } from "fs";', false);
  }
  expect(refused(files)).toEqual(wrong.sort());
});

test("the steps of an analysis have one order too, and a new folder needs a place", () => {
  const files = new Map([
    ["src/analysis/analyse.ts", 'import { a } from "./results/a.ts";'],
    ["src/analysis/panel/earlier.ts", 'import { a } from "../rows/a.ts";'],
    ["src/analysis/rows/later.ts", 'import type {\n  A,\n} from "../panel/a.ts";'],
    ["src/analysis/results/top.ts", 'import type { A } from "../analyse.ts";'],
    ["src/analysis/unplaced/a.ts", ""],
  ]);
  expect(refused(files)).toEqual([
    "src/analysis/results/top.ts",
    "src/analysis/rows/later.ts",
    "src/analysis/unplaced/a.ts",
  ]);
});

test("Biome refuses a circle that closes through a type", () => {
  const configuration = JSON.parse(readFileSync(projectPath("biome.json"), "utf8"));
  const cwd = project(
    new Map([
      ["biome.json", JSON.stringify({ ...configuration, vcs: { enabled: false } })],
      ["a.ts", 'import type { B } from "./b.ts"; export const a: B = 1;'],
      ["b.ts", 'import { a } from "./a.ts"; export type B = number; export const b = a;'],
    ]),
  );
  const lint = [projectPath("node_modules/@biomejs/biome/bin/biome"), "lint"];
  const { status, stderr } = spawnSync(process.execPath, lint, { cwd, encoding: "utf8" });
  expect(stderr).toContain("noImportCycles");
  expect(status).toBe(1);
});
