import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { printedCriticalValue } from "../../model/printed-critical-values.ts";
import { PAPER_GRID, resolveSetting } from "../../model/setting.ts";
import { criticalReport, decimalsFor } from "../../report/critical.ts";
import { distinct, groupsOf } from "../../report/fields.ts";
import type { CriticalOptions } from "../../thresholds/requests.ts";
import type { CriticalResult } from "../engine/critical.ts";
import type { Machine } from "../engine/worker.ts";
import { Downloads } from "../parts/exports.tsx";
import { withAdapterNote } from "../parts/machine.tsx";
import { Notes } from "../parts/outcome.tsx";
import { ReportTables } from "../parts/table.tsx";
import { parseOptions, type Settings } from "../settings/fields.ts";
import { FIRST_ORBIT } from "./camera.ts";
import { CRITICAL_FIELDS } from "./fields.ts";
import { Matrix, type MatrixCell } from "./matrix.tsx";
import { Surface } from "./surface.tsx";

interface ResultsProps {
  result: CriticalResult;
  /** The numbers will change no more. */
  settled: boolean;
  machine: Machine | undefined;
}

export function CriticalResults({ result, settled, machine }: ResultsProps): VNode {
  const { cells, run } = result;
  const [orbit, setOrbit] = useState(FIRST_ORBIT);
  const [detailed, setDetailed] = useState(false);
  const report = criticalReport(result, "long");
  const decimals = decimalsFor(cells);
  const heights = cells.map((cell) => cell.value).sort((a, b) => a - b);
  const hasSurface = (["gamma", "alpha"] as const).every(
    (axis) => distinct(cells.map((cell) => cell[axis])).length > 1,
  );
  const surfaceNote = hasSurface
    ? "Drag a surface to turn it, or focus it and use the arrow keys; Home resets."
    : "With two or more values of both γ and α, the surface c(γ, α) is drawn too.";

  return (
    <>
      {groupsOf(cells, (cell) => cell.functional).map(([functional, own]) => (
        <div key={functional} class="functional">
          <Matrix functional={functional} cells={own} decimals={decimals} />
          {hasSurface && (
            <Surface
              cells={own}
              range={[heights[0], heights[heights.length - 1]]}
              orbit={orbit}
              onOrbit={setOrbit}
            />
          )}
        </div>
      ))}
      <Notes lines={[...withAdapterNote(report, run, machine).notes, surfaceNote]} />
      {settled && <Downloads name="critical-values" report={report} />}
      <details onToggle={({ currentTarget }) => setDetailed(currentTarget.open)}>
        <summary>Intervals and differences</summary>
        {detailed && <ReportTables tables={report.tables} />}
      </details>
    </>
  );
}

/** The tables that a run would fill in, with the paper's figures where they apply. */
export function EmptyTables({ settings }: { settings: Settings }): VNode | null {
  let options: CriticalOptions;
  let comparable: boolean;
  try {
    options = parseOptions(CRITICAL_FIELDS, settings);
    const setting = resolveSetting(options);
    comparable = setting.kind === "grid" && setting.grid === PAPER_GRID;
  } catch {
    // The visitor may be halfway through a number. A run says what is wrong.
    return null;
  }
  const [gammas, alphas] = [options.gamma ?? [], options.alpha].map((values) => distinct([values].flat()));
  if (gammas.length === 0 || alphas.length === 0) return null;
  return (
    <>
      {distinct([options.functional].flat()).map((functional) => {
        const cells = gammas.flatMap((gamma) =>
          alphas.map(
            (alpha): MatrixCell => ({
              gamma,
              alpha,
              paper: comparable ? printedCriticalValue(functional, gamma, alpha) : null,
              exact: null,
            }),
          ),
        );
        return (
          <div key={functional} class="functional">
            <Matrix functional={functional} cells={cells} decimals={4} />
          </div>
        );
      })}
    </>
  );
}
