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
  return async () => ({ critical: () => critical, pValue: () => ({ value: 0.5, bound: null }) });
}

export function analysed(contents, request, host = {}) {
  const source = contents.open ? contents : sourceOf(contents);
  return analyse(source, request, { simulateNullDistribution: fixedDistribution(2.43), ...host });
}
