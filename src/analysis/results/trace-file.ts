import Papa from "papaparse";
import { formatLabel, type IndexKind } from "../../data/index.ts";
import type { Series, Stretch } from "../panel/series.ts";
import type { Observed } from "../rows/held-rows.ts";

export const TRACE_HEADER =
  "response,group,stretch,k,label,y,residual,rule,kind,coefficient,detector,boundary\n";

/** A spreadsheet would run text that starts like a formula. */
function cells(...texts: (string | null)[]): string {
  return Papa.unparse([texts], { escapeFormulae: true });
}

/** The CSV of `trace`: a line for each monitored row and result. */
export class TraceText {
  readonly #labels: IndexKind;
  /** The cells that a stretch's lines share. */
  readonly #shared = new WeakMap<Stretch, { series: string; results: string[] }>();
  #text = "";

  constructor(labels: IndexKind) {
    this.#labels = labels;
  }

  /** Takes the row that `series` has just monitored. */
  readonly add = ({ name, state: { stretches } }: Series, { label }: Observed, y: number): void => {
    const stretch = stretches[stretches.length - 1];
    const { monitor } = stretch;
    let shared = this.#shared.get(stretch);
    if (shared === undefined) {
      shared = {
        series: `${cells(name.response, name.group)},${stretches.length}`,
        results: monitor.results.map(({ detector, residuals, coefficient }) =>
          cells(detector, residuals, coefficient),
        ),
      };
      this.#shared.set(stretch, shared);
    }
    const { residual, detectors } = monitor.latest;
    const shown = typeof label === "string" ? cells(label) : formatLabel(this.#labels, label);
    const row = `${shared.series},${monitor.monitored},${shown},${y},${residual}`;
    for (const [index, { value, boundary }] of detectors.entries()) {
      this.#text += `${row},${shared.results[index]},${value},${boundary}\n`;
    }
  };

  /** The lines since the last call. */
  drain(): string {
    const text = this.#text;
    this.#text = "";
    return text;
  }
}
