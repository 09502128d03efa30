// A state of version 1 held one group, with one stretch for each response.
import { conventionsOfVersion1, DAY, type IndexKind, isDated } from "../../data/index.ts";
import type { Spacing } from "../rows/spacing.ts";
import type { Span } from "../rows/span.ts";

interface Version1 {
  settings: { x: string[]; subtract: string | null };
  responses: string[];
  labels: IndexKind;
  training: Omit<Span, "firstKey">;
  monitoring: Omit<Span, "firstKey">;
  seen: { firstKey: number; lastKey: number; digest: number };
  monitors: unknown[];
  habits: unknown;
}

/** The options that version 1 lacked, at the values that give what it did. */
const ADDED_SETTINGS = {
  by: null,
  where: [],
  duplicates: "error",
  trend: false,
  season: null,
  harmonics: null,
  period: null,
  ar: null,
  factor: [],
  transform: null,
  fit: "fixed",
  clip: null,
  joint: false,
  groups: null,
  restart: false,
};

/** Only the training period's ends were stored, so the spacing is known from their mean distance alone. */
function estimateSpacing({ labels, training, seen }: Version1): Omit<Spacing, "grid" | "lead"> | null {
  if (!isDated(labels)) return null;
  const origin = seen.firstKey;
  if (labels === "year" || labels === "quarter" || labels === "month") {
    const units =
      (Number(training.to) - origin) /
      (training.rows - 1) /
      DAY /
      { year: 365.25, quarter: 91.3, month: 30.44 }[labels];
    return { cadence: { unit: labels, step: Math.max(Math.round(units), 1) }, origin, unevenUpTo: null };
  }
  const mean = (Number(training.to) - origin) / (training.rows - 1);
  // Whole seconds suggest even spacing. Business days are 1.4 apart, and a week without one is a gap.
  const waits = mean % 1000 === 0 || mean >= 7 * DAY ? 1.5 : 5;
  return { cadence: { unit: "time", step: mean }, origin, unevenUpTo: waits * mean };
}

export function migrateVersion1(stored: Record<string, unknown>): Record<string, unknown> {
  const old = stored as unknown as Version1;
  const { settings, seen } = old;
  const { from } = old.monitoring;
  const training = { ...old.training, firstKey: seen.firstKey };
  const monitoring = {
    ...old.monitoring,
    firstKey: typeof from === "number" ? from : seen.firstKey + training.rows,
  };
  const rows = training.rows + monitoring.rows;
  const series = old.monitors.map((monitor) => ({
    error: null,
    past: [],
    stretches: [{ monitor, categories: [], training, monitoring }],
    waiting: null,
    unfit: [],
  }));
  return {
    settings: { ...ADDED_SETTINGS, ...settings },
    columns: { x: settings.x, y: old.responses, subtract: settings.subtract, by: null, factor: [] },
    hasNamesakes: false,
    labels: old.labels,
    conventions: conventionsOfVersion1(old),
    jointSeries: null,
    groups: [
      {
        name: null,
        opening: null,
        clock: estimateSpacing(old),
        counter: { rows, lastKey: seen.lastKey },
        seen: { ...seen, recent: "", gaps: [] },
        lastNumber: rows,
        lastPlace: rows,
        training,
        monitoring,
        halted: null,
        series,
      },
    ],
  };
}
