import * as LAYOUTS from "../src/engine/programs/layouts/index.ts";
import { type Amount, measure } from "../src/engine/programs/struct.ts";

const HEADING = "// Written by scripts/assembly-layouts.ts, from src/engine/programs/layouts/.";

/**
 * AssemblyScript for the structs: a namespace for each, with its fields' offsets and its size in `words`.
 * One that depends on a program's constants is a function. It reads a global that `layOut` sets, since V8
 * would move its arithmetic into the loops that use it. `lengths` declares those constants.
 */
export function assemblyLayouts(): { layouts: string; lengths: string } {
  const constants = new Set<string>();
  function lengthOf(constant: string): Amount {
    constants.add(constant);
    return `max(${constant}, 1)`;
  }
  const formulas = new Map<string, string>();
  const namespaces = Object.entries(LAYOUTS).map(([name, struct]) => {
    const { words, offsets } = measure(struct, lengthOf);
    const members = Object.entries({ ...offsets, words }).map(([member, amount]) => {
      if (typeof amount === "number") return `export const ${member} = ${amount};`;
      formulas.set(`${name}_${member}`, amount);
      return `export function ${member}(): i32 { return ${name}_${member}; }`;
    });
    return `export namespace ${name} {\n  ${members.join("\n  ")}\n}`;
  });
  const globals = [...formulas.keys()].map((name) => `let ${name}: i32 = 0;`);
  const assignments = [...formulas].map(([name, formula]) => `  ${name} = ${formula};`);
  const layOut = ["export function layOut(): void {", ...assignments, "}"];
  const names = [...constants];
  return {
    layouts: [
      HEADING,
      `import { ${names.join(", ")} } from "./lengths.generated";`,
      ...globals,
      ...layOut,
      ...namespaces,
    ].join("\n"),
    lengths: [HEADING, ...names.map((name) => `export let ${name}: i32 = 0;`)].join("\n"),
  };
}
