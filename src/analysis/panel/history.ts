import { InputError } from "../../base/errors.ts";
import { checkHeld, type Row } from "../../data/index.ts";
import type { AnalysisHost } from "../contract/host.ts";
import type { AnalysisRequest } from "../contract/request.ts";
import type { RowClock } from "../rows/clock.ts";
import { type HeldRows, hold, noRows, type PlacedRow } from "../rows/held-rows.ts";
import type { Context } from "./context.ts";
import type { Group } from "./group.ts";

/** Past this many rows a panel is drawn only as an overview, which needs none. */
const MAX_PANEL_ROWS = 500_000;

/** Every row used, for figures and segments. Monitoring itself keeps none. */
export class History {
  #groups: Map<Group, { held: HeldRows; counter: RowClock }> | null = new Map();
  #rows = 0;
  /** Each of a group's series asks for the same rows. */
  #placed: { group: Group; rows: PlacedRow[] } | undefined;
  readonly #isOptional: boolean;

  /** Undefined if nothing needs the rows. */
  static for({ by, segments }: AnalysisRequest, { keepRows }: AnalysisHost): History | undefined {
    return keepRows || segments ? new History(typeof by === "string" && !segments) : undefined;
  }

  /** @param isOptional whether to let the rows go, rather than refuse, when they cannot all be had. */
  private constructor(isOptional: boolean) {
    this.#isOptional = isOptional;
  }

  /** Takes a row that the group has just used, or one that it saw in an earlier run. */
  keep(group: Group, row: Row): void {
    if (this.#groups === null) return;
    const kept = this.#groups.get(group) ?? { held: noRows(), counter: group.clock.fresh() };
    this.#groups.set(group, kept);
    const { latest } = group.clock.state;
    // The group knows the number of its latest row. Those of an earlier run's rows are counted again.
    const number = row.key === latest?.key ? latest.number : kept.counter.count(row.key);
    if (row.problem !== null) return;
    hold(kept.held, row, number);
    if (++this.#rows > MAX_PANEL_ROWS && this.#isOptional) this.#groups = null;
    else checkHeld("a plot or 'segments'", this.#rows, row.values.length);
  }

  lacksEarlierRows(): void {
    if (!this.#isOptional) {
      throw new InputError("with 'state', 'plot' and 'segments' need all the earlier rows again, unchanged");
    }
    this.#groups = null;
  }

  /** Null if they were let go. */
  placeRows(context: Context, group: Group): PlacedRow[] | null {
    const kept = this.#groups?.get(group);
    if (kept === undefined) return null;
    if (this.#placed?.group !== group) {
      this.#placed = { group, rows: group.clock.fresh().placeAll(kept.held, context.settings.factor.length) };
    }
    return this.#placed.rows;
  }
}
