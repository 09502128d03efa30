import * as LAYOUTS from "../src/engine/programs/layouts/index.ts";
import { type Amount, measure } from "../src/engine/programs/struct.ts";

const HEADING = "// Written by scripts/assembly-layouts.ts, from src/engine/programs/layouts/.";

/**
 * AssemblyScript for the structs: a namespace for each, with its fields' offsets and its size in `words`.
 * One that depends on a program's constants is a function. `lengths` declares those constants.
 */
export function assemblyLayouts(): { layouts: string; lengths: string } {
  const constants = new Set<string>();
  function lengthOf(constant: string): Amount {
    constants.add(constant);
    return `max(${constant}, 1)`;
  }
  const namespaces = Object.entries(LAYOUTS).map(([name, struct]) => {
    const { words, offsets } = measure(struct, lengthOf);
    const members = Object.entries({ ...offsets, words }).map(([member, amount]) =>
      typeof amount === "number"
        ? `export const ${member} = ${amount};`
        : `export function ${member}(): i32 { return ${amount}; }`,
    );
    return `export namespace ${name} {\n  ${members.join("\n  ")}\n}`;
  });
  const names = [...constants];
  return {
    layouts: [HEADING, `import { ${names.join(", ")} } from "./lengths.generated";`, ...namespaces].join(
      "\n",
    ),
    lengths: [HEADING, ...names.map((name) => `export let ${name}: i32 = 0;`)].join("\n"),
  };
}
