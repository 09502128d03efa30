// Writes docs/api.md from the JSDoc. With --check it fails where that would change the file.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Application, Converter } from "typedoc";

const here = new URL(".", import.meta.url);
const page = new URL("../../docs/api.md", here);
const PREFACE = `The library's functions and classes, and the types that they take and return. Some of those types are not
exported by name; \`src/index.ts\` lists the ones that are. \`npm run docs\` writes this page from the JSDoc.`;

// The plugin that adds unexported types runs before private members go, and would add their types too.
function dropPrivate({ project }) {
  for (const member of Object.values(project.reflections)) {
    if (member.flags.isPrivate || member.name.startsWith("#")) project.removeReflection(member);
  }
}

const typedoc = await Application.bootstrapWithPlugins({ options: fileURLToPath(here) });
typedoc.converter.on(Converter.EVENT_RESOLVE_BEGIN, dropPrivate, Number.MAX_SAFE_INTEGER);
await typedoc.generateOutputs(await typedoc.convert());
const generated = readFileSync(new URL("node_modules/.cache/api/api.md", here), "utf8");
const text = generated.replace("\n\n", `\n\n${PREFACE}\n\n`).replace(/ +$/gm, "");

if (!process.argv.includes("--check")) {
  writeFileSync(page, text);
} else if (readFileSync(page, "utf8") !== text) {
  console.error("docs/api.md is out of date: run `npm run docs`");
  process.exitCode = 1;
}
