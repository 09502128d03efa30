// A state of version 2 kept a row's place in time in several fields, and each restart within its series.
import type { HeldRows } from "../rows/held-rows.ts";

interface Group2 {
  opening: HeldRows | null;
  clock: object | null;
  counter: { rows: number; lastKey: number };
  seen: { lastKey: number } | null;
  lastNumber: number;
  lastPlace: number;
  series: { error: string | null; waiting: HeldRows | null; unfit: unknown }[];
}

/** Its rows had no key as written, so the key stands in. */
function migrateRows(held: HeldRows | null): HeldRows | null {
  if (held === null) return null;
  const { numbers, count } = held;
  const width = numbers.length / count;
  return {
    ...held,
    numbers: numbers.flatMap((number, at) => (at % width === 1 ? [number, numbers[at - 1]] : number)),
  };
}

function migrateGroup(group: Group2, restart: boolean): unknown {
  const { opening, clock, counter, seen, lastNumber, lastPlace, series, ...rest } = group;
  const { lastKey, ...stillSeen } = seen ?? { lastKey: 0 };
  return {
    ...rest,
    trainingRows: migrateRows(opening),
    clock: {
      spacing: clock && { ...clock, grid: null },
      schedule: null,
      keepsOldRules: true,
      counted: { rows: counter.rows, key: counter.lastKey },
      latest: seen && { key: lastKey, written: lastKey, number: lastNumber, place: lastPlace },
    },
    seen: seen && stillSeen,
    series: series.map(({ error, waiting: _waiting, unfit: _unfit, ...kept }) => ({
      ...kept,
      // Only the words were stored.
      error: error === null ? null : { message: error, hasTooFewRows: error.startsWith("too few") },
    })),
    restarts: restart
      ? series.map(({ waiting, unfit }) => ({ trainingRows: migrateRows(waiting), failures: unfit }))
      : [],
  };
}

export function migrateVersion2(stored: Record<string, unknown>): Record<string, unknown> {
  const { settings, groups } = stored as { settings: { restart: boolean }; groups: Group2[] };
  return { ...stored, groups: groups.map((group) => migrateGroup(group, settings.restart)) };
}
