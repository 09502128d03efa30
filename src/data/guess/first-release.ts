// A job of page-cusum 1.0 keeps its labels. Where today's reading shows that they were wrong, it is refused.
import type { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { firstReleaseError } from "../conventions.ts";
import { describeColumns } from "../header/columns.ts";
import type { RawTable } from "../header/table.ts";
import type { LabelPlan } from "../plan.ts";
import { QUIET } from "../source.ts";
import { dateTraits, isDate } from "../time/dates.ts";
import { labelReader } from "../time/parts.ts";
import { indexOf } from "../time/row-index.ts";
import type { GuessContext } from "./context.ts";
import { planLabels } from "./labels.ts";
import type { SeriesSample } from "./sample.ts";

/** The first release numbered the rows of a table whose dates, in `columns`, it did not recognise. */
export async function checkUnseenDates(
  table: RawTable,
  columns: number[],
  sample: SeriesSample,
  context: GuessContext,
): Promise<void> {
  const place = `column "${columns.map((column) => table.head.columns[column]).join(", ")}" of ${table.name}`;
  const direction = await directionToday(table, columns, sample, context);
  if (direction === "falling") throw backwardsError(place, "go on as before with 'index: none'");
  if (direction)
    context.notify(`${place} holds dates, but the state began with numbered rows, and goes on with them`);
}

/** It took some dates for text, and read all dates with dots day first. */
export async function checkMisreadLabels(
  table: RawTable,
  { columns, kind, dateOrder = "dmy" }: LabelPlan,
  sample: SeriesSample,
  context: GuessContext,
): Promise<void> {
  const labels = (await table.peek()).slice(0, 100).map(labelReader(table.head.columns, columns));
  const example = labels.find(isDate) ?? "";
  if (dateOrder !== "dmy" && dateTraits(example).dotted)
    throw firstReleaseError(`read dates such as ${quoted(example)} day first, even under 'dateOrder: mdy'`);
  const place = describeColumns(table, columns);
  const direction = kind === "text" && example && (await directionToday(table, columns, sample, context));
  if (direction === "falling") throw backwardsError(place);
  if (direction)
    context.notify(`${place} holds dates, but the state began with them as text; rows keep the file's order`);
}

/** Which way the columns run for a new job. Null if they hold no dates. */
async function directionToday(
  table: RawTable,
  columns: number[],
  sample: SeriesSample,
  context: GuessContext,
): Promise<"rising" | "falling" | null> {
  const afresh = { ...context, remembered: {}, notify: QUIET };
  const plan = await planLabels(table, columns, sample, afresh).catch(() => null);
  const index = plan && indexOf(table.head.columns, plan);
  if (!index?.time) return null;
  const keys = (await sample(2)).map((row) => index.key(index.text(row)));
  return keys[0] > keys[keys.length - 1] ? "falling" : "rising";
}

function backwardsError(place: string, otherWay?: string): InputError {
  return firstReleaseError(
    `did not see that ${place} runs newest first, and monitored it backwards`,
    otherWay,
  );
}
