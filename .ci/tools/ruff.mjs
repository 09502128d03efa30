// `ruff check` and `ruff format --check` on the Python client, through Ruff's own WebAssembly build, since
// Debian 12 has no Ruff and CI reaches no PyPI. With --write it formats.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { PositionEncoding, Workspace } from "@astral-sh/ruff-wasm-nodejs";
import { parse } from "smol-toml";

const client = new URL("../../clients/python/", import.meta.url);
const { tool } = parse(readFileSync(new URL("pyproject.toml", client), "utf8"));
// The parser's tables have no prototype, which the binding does not take for objects.
const ruff = new Workspace(structuredClone(tool.ruff), PositionEncoding.Utf16);

function complain(message) {
  console.error(`clients/python/${message}`);
  process.exitCode = 1;
}

const files = readdirSync(client, { recursive: true }).filter((file) => /^\w[\w/]*\.py$/.test(file));
for (const file of files) {
  const path = new URL(file, client);
  let source = readFileSync(path, "utf8");
  const formatted = ruff.format(source);
  if (process.argv.includes("--write")) {
    writeFileSync(path, formatted);
    source = formatted;
  }
  if (source !== formatted) complain(`${file} is not formatted: run node .ci/tools/ruff.mjs --write`);
  for (const { start_location, code, message } of ruff.check(source)) {
    complain(`${file}:${start_location.row}: ${code} ${message}`);
  }
}
console.log(`Ruff checked ${files.length} files.`);
