// A state of version 2 kept a row's place in time in several fields, and each restart within its series.
import { seal, unseal } from "../../base/envelope.ts";
import type { Cadence } from "../../data/index.ts";
import { type Diagnostic, describeRemedy } from "../../monitor/diagnostics/diagnostic.ts";
import type { ModelSettings } from "../contract/term-options.ts";
import { besideHarmonics } from "../design/facts.ts";
import { valuesOf } from "../panel/one-response.ts";
import type { HeldRows } from "../rows/held-rows.ts";

interface Group2 {
  opening: HeldRows | null;
  clock: { cadence: Cadence } | null;
  counter: { rows: number; lastKey: number };
  seen: { lastKey: number } | null;
  lastNumber: number;
  lastPlace: number;
  series: {
    error: string | null;
    waiting: HeldRows | null;
    unfit: unknown;
    stretches: { monitor: { version: number } }[];
  }[];
}

type Settings2 = ModelSettings & { restart: boolean };

/** Its rows had no key as written, so the key stands in. Those of a restart had the values of every response. */
function migrateRows(held: HeldRows | null, keep = (values: number[]) => values): HeldRows | null {
  if (held === null) return null;
  const width = held.numbers.length / held.count;
  const rows = Array.from({ length: held.count }, (_, row) =>
    held.numbers.slice(row * width, (row + 1) * width),
  );
  return { ...held, numbers: rows.flatMap(([key, place, ...values]) => [key, place, key, ...keep(values)]) };
}

/** Its monitors knew nothing of harmonics, so their advice on a season was fitted to those each time it was shown. */
function migrateAdvice(
  monitor: { version: number },
  { harmonics, period }: Settings2,
  cadence?: Cadence,
): unknown {
  if (!harmonics) return monitor;
  const format = { format: "page-cusum monitor", version: monitor.version };
  const state = unseal(JSON.stringify(monitor), format, "the saved monitor") as {
    diagnostics?: Diagnostic[];
  };
  const yearly = { month: 12, quarter: 4 }[cadence?.unit as string] ?? Infinity;
  for (const diagnostic of state.diagnostics ?? []) {
    const found = diagnostic.remedy?.season;
    if (typeof found !== "number") continue;
    const remedy = besideHarmonics(found, harmonics, period ?? yearly / (cadence?.step ?? 1));
    diagnostic.message = diagnostic.message.replace(`'season: ${found}'`, describeRemedy(remedy));
    diagnostic.remedy = remedy;
  }
  return JSON.parse(seal(format, state));
}

function migrateGroup(group: Group2, settings: Settings2): unknown {
  const { opening, clock, counter, seen, lastNumber, lastPlace, series, ...rest } = group;
  const { lastKey, ...stillSeen } = seen ?? { lastKey: 0 };
  return {
    ...rest,
    response: null,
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
      stretches: kept.stretches.map((stretch) => ({
        ...stretch,
        monitor: migrateAdvice(stretch.monitor, settings, clock?.cadence),
      })),
      // Only the words were stored.
      error: error === null ? null : { message: error, hasTooFewRows: error.startsWith("too few") },
    })),
    restarts: settings.restart
      ? series.map(({ waiting, unfit }, response) => ({
          trainingRows: migrateRows(waiting, (values) => valuesOf(settings, values, response)),
          failures: unfit,
        }))
      : [],
  };
}

export function migrateVersion2(stored: Record<string, unknown>): Record<string, unknown> {
  const { settings, groups } = stored as { settings: Settings2; groups: Group2[] };
  return { ...stored, groups: groups.map((group) => migrateGroup(group, settings)), heldBack: [] };
}
