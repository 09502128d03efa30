import { readdirSync, readFileSync } from "node:fs";
import type { Metafile } from "esbuild";

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

/** Its standard library is compiled into the WebAssembly kernels, out of the bundler's sight. */
const ASSEMBLYSCRIPT = "node_modules/assemblyscript";

/** The licence of this package and of each one in a bundle. Packages with the same text share one copy. */
export function licenceNotices({ outputs }: Metafile): string {
  const folders = Object.values(outputs)
    .flatMap(({ inputs }) => Object.keys(inputs))
    .flatMap((file) => PACKAGE_FOLDER.exec(file)?.[0] ?? []);
  const holders = new Map<string, string[]>();
  for (const folder of [".", ...new Set([ASSEMBLYSCRIPT, ...folders].sort())]) {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
    if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file`);
    const text = files.map((file) => readFileSync(`${folder}/${file}`, "utf8").trim()).join("\n\n");
    holders.set(text, [...(holders.get(text) ?? []), `${name} ${version}`]);
  }
  const rule = "=".repeat(80);
  return [...holders].map(([text, names]) => [rule, ...names, rule, "", text, ""].join("\n")).join("\n");
}
