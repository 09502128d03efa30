import type { Functional } from "../../model/functionals.ts";
import { upperEdge } from "../jobs/histogram.ts";

// Kernels follow sides, not functionals; see `shaders/records.wgsl`.

const FAMILIES = [
  { constant: "PAGE_SIDES", oneSided: "page-one-sided", twoSided: "page" },
  { constant: "CUSUM_SIDES", oneSided: "cusum-one-sided", twoSided: "cusum" },
  { constant: "RANGE_SIDES", oneSided: null, twoSided: "range" },
] as const;

export interface Side {
  /** The kernels' constant that counts the sides of its family. */
  constant: string;
  /** The functionals that read its record. */
  readers: Functional[];
}

/** The sides that these functionals need, in the kernels' order: by family, the rising one first. */
export function listSides(functionals: Functional[]): Side[] {
  return FAMILIES.flatMap(({ constant, oneSided, twoSided }) =>
    [[oneSided, twoSided], [twoSided]]
      .map((names) => ({ constant, readers: functionals.filter((name) => names.includes(name as never)) }))
      .filter(({ readers }) => readers.length > 0),
  );
}

export function sideConstants(sides: Side[]): Record<string, number> {
  return Object.fromEntries(
    FAMILIES.map(({ constant }) => [constant, sides.filter((side) => side.constant === constant).length]),
  );
}

/** For each side and γ, a value up to which its record makes no difference to any count above a floor. */
export type SideFloors = number[][];

/** Far more than f32 rounding, so that what a kernel passes over is well under the floor. */
const SLACK = 1e-3;

/** `bins` has, for each γ, the floor of each of the `counted` functionals. */
export function findSideFloors(sides: Side[], counted: Functional[], bins: number[][]): SideFloors {
  return sides.map(({ readers }) =>
    bins.map((floors) => {
      const edge = upperEdge(Math.min(...readers.map((name) => floors[counted.indexOf(name)])));
      return edge - SLACK * (1 + edge);
    }),
  );
}
