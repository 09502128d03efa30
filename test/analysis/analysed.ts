import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { analyse } from "../../src/analysis/analyse.ts";
import { sourceOf } from "../data/read.ts";

export const NILE_PATH = fileURLToPath(new URL("../../examples/nile.csv", import.meta.url));
export const NILE = readFileSync(NILE_PATH, "utf8");
export const NILE_FLOWS = NILE.match(/\d+$/gm).map(Number);
export const NILE_REQUEST = { y: ["flow"], train: "25" };

/** The header of the Nile file and a slice of its rows. */
export function nileRows(start, end?) {
  const [header, ...rows] = NILE.trimEnd().split("\n");
  return `${[header, ...rows.slice(start, end)].join("\n")}\n`;
}

/** Stands in for the simulation, which these tests are not about. */
export function fixedDistribution(critical) {
  return async () => ({
    critical: () => critical,
    standardError: () => 0,
    pValue: () => ({ value: 0.5, bound: null }),
  });
}

export function analysed(contents, request, host = {}) {
  const source = contents.open ? contents : sourceOf(contents);
  return analyse(source, request, { simulateNullDistribution: fixedDistribution(2.43), ...host });
}

export const CASUALTIES = readFileSync(new URL("../../examples/casualties.csv", import.meta.url), "utf8");

/** Park and Miller's generator. */
export function uniforms(seed) {
  let state = 1 + ((seed * 1_000_003) % 2_147_483_646);
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Standard normal draws, by Box and Muller's transform. */
export function normals(seed) {
  const uniform = uniforms(seed);
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

export function csv(records) {
  return `${[Object.keys(records[0]), ...records.map(Object.values)].join("\n")}\n`;
}

/** The ISO date this many days after 1 January 2019. */
export const day = (days) => new Date(Date.UTC(2019, 0, 1 + days)).toISOString().slice(0, 10);

/** Runs a job over these inputs in turn, and gives every run's analysis. */
export async function runs(inputs, request, host = {}) {
  const analyses = [];
  for (const input of inputs) {
    const state = { name: "job.json", text: analyses.at(-1)?.save() ?? null };
    analyses.push(await analysed(input, request, { state, ...host }));
  }
  return analyses;
}
