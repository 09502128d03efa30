import type { StudyCell } from "../study/results.ts";
import { distinct } from "./fields.ts";
import { type LegendEntry, PALETTE } from "./figure.ts";
import { describeTuning } from "./study-cells.ts";

const DASHES = [undefined, "6 3", "1.5 2.5", "8 3 2 3"];

/** Colour tells detectors apart, and dashes γ and α. */
export function stylesOf(cells: StudyCell[]): {
  legend: LegendEntry[];
  styleOf(cell: StudyCell): { stroke: string; strokeDasharray: string | undefined };
} {
  const detectors = distinct(cells.map((cell) => cell.detector));
  const tunings = distinct(cells.map(describeTuning));
  const colorOf = (place: number): string => PALETTE[place % PALETTE.length];
  return {
    legend: [
      ...detectors.map((label, index) => ({ label, color: colorOf(index) })),
      ...tunings
        .map((label, index) => ({
          label,
          color: tunings.length > 1 ? "#666" : "none",
          dash: DASHES[index % DASHES.length],
        }))
        .filter(({ label }) => label),
    ],
    styleOf: (cell) => ({
      stroke: colorOf(detectors.indexOf(cell.detector)),
      strokeDasharray: DASHES[tunings.indexOf(describeTuning(cell)) % DASHES.length],
    }),
  };
}
