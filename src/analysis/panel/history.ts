import { InputError } from "../../base/errors.ts";
import { checkHeld, type Row } from "../../data/index.ts";
import { type HeldRows, hold, noRows, type PlacedRow } from "../rows/held-rows.ts";
import type { Context } from "./context.ts";
import type { Group } from "./group.ts";
import { countRow, type RowCounter } from "./group-state.ts";
import { placeRows } from "./placement.ts";

/** Past this many rows a panel is drawn only as an overview, which needs none. */
const MAX_PANEL_ROWS = 500_000;

/** Every row used, for figures and segments. Monitoring itself keeps none. */
export class History {
  #groups: Map<Group, { held: HeldRows; counter: RowCounter }> | null = new Map();
  #rows = 0;
  readonly #isOptional: boolean;

  /** @param isOptional whether to let the rows go, rather than refuse, when they cannot all be had. */
  constructor(isOptional: boolean) {
    this.#isOptional = isOptional;
  }

  /** Takes a row that the group has just used, or one that it saw in an earlier run. */
  keep(group: Group, row: Row): void {
    if (this.#groups === null) return;
    const kept = this.#groups.get(group) ?? { held: noRows(), counter: { rows: 0, lastKey: 0 } };
    this.#groups.set(group, kept);
    const { seen, lastNumber } = group.state;
    // The group knows the number of its latest row. Those of an earlier run's rows are counted again.
    const number = row.key === seen?.lastKey ? lastNumber : countRow(kept.counter, row.key);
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
    return kept ? placeRows(context, group.state, kept.held) : null;
  }
}
