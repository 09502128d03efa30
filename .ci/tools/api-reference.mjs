// Writes docs/api.md from the JSDoc. With --check it fails where that would change the file.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Application, Converter, ReflectionKind } from "typedoc";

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

// A property stands once, under the type that declares it. The others link to that type under "Extends".
function dropInherited({ project }) {
  for (const member of Object.values(project.reflections)) {
    if (member.inheritedFrom && member.parent.kindOf(ReflectionKind.Interface))
      project.removeReflection(member);
  }
}

/** The names to which links lead from an export. The others came in through private members. */
function reachedNames(markdown) {
  const exported = readFileSync(new URL("../../src/index.ts", here), "utf8").match(/\w+(?=,| })/g);
  const sections = markdown.split(/^### /m);
  const reached = new Set(exported);
  for (const name of reached) {
    const own = sections.filter((section) => /^\w*/.exec(section)[0] === name).join();
    for (const [, linked] of own.matchAll(/\[`(\w+)`\]\(#/g)) reached.add(linked);
  }
  return reached;
}

const typedoc = await Application.bootstrapWithPlugins({ options: fileURLToPath(here) });
typedoc.converter.on(Converter.EVENT_RESOLVE_BEGIN, dropPrivate, Number.MAX_SAFE_INTEGER);
typedoc.converter.on(Converter.EVENT_RESOLVE_END, dropInherited);
const project = await typedoc.convert();

async function generate() {
  await typedoc.generateOutputs(project);
  return readFileSync(new URL("node_modules/.cache/api/api.md", here), "utf8");
}

const reached = reachedNames(await generate());
for (const child of [...project.children]) if (!reached.has(child.name)) project.removeReflection(child);
for (const group of project.groups) group.children = group.children.filter(({ name }) => reached.has(name));
project.groups = project.groups.filter(({ children }) => children.length > 0);
const text = (await generate()).replace("\n\n", `\n\n${PREFACE}\n\n`).replace(/ +$/gm, "");

if (!process.argv.includes("--check")) {
  writeFileSync(page, text);
} else if (readFileSync(page, "utf8") !== text) {
  console.error("docs/api.md is out of date: run `npm run docs`");
  process.exitCode = 1;
}
