import { expect } from "vitest";

type Figure = { value: number; standardError: number };

/** Two estimates agree within 4 joint standard errors and a stated slack. */
export function expectAgreement(ours: Figure, theirs: Figure, slack: number) {
  const tolerance = 4 * Math.hypot(ours.standardError, theirs.standardError) + slack;
  expect(Math.abs(ours.value - theirs.value), JSON.stringify({ ours, theirs })).toBeLessThanOrEqual(
    tolerance,
  );
}

export function cellOf<Cell extends object>(cells: Cell[], wanted: Record<string, unknown>, keys: string[]) {
  const found = cells.filter((cell) => keys.every((key) => Reflect.get(cell, key) === wanted[key]));
  expect(found, JSON.stringify(wanted)).toHaveLength(1);
  return found[0];
}
