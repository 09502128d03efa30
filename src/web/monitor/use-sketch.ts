import { askEngine } from "../engine/client.ts";
import type { Sketch, SketchRequest } from "../engine/sketch.ts";
import { asListItem, changed, parseOptions, type Settings } from "../settings/fields.ts";
import { useAnswer } from "../use-answer.ts";
import { BY, JOIN_FIELDS, READING_FIELDS, RESPONSES } from "./fields.ts";

const FIELDS = [RESPONSES, BY, ...READING_FIELDS, ...JOIN_FIELDS];

/**
 * The series as the settings would have it read. Undefined while it is read, and if it cannot be: a run says why.
 *
 * @param firstColumn is drawn until a response is chosen.
 */
export function useSketch(
  file: File | undefined,
  join: File | undefined,
  settings: Settings,
  firstColumn: string | undefined,
): Sketch | undefined {
  const reading = changed(
    new Map([...settings].filter(([name]) => FIELDS.some((field) => field.name === name))),
    {
      y: settings.get("y") || (firstColumn && asListItem(firstColumn)),
    },
  );
  const ask = (signal: AbortSignal): Promise<Sketch> | undefined =>
    file && reading.has("y") && !settings.has("no-plot")
      ? askEngine(
          async (api) => api.sketchFile(file, join, parseOptions<SketchRequest>(FIELDS, reading)),
          signal,
        )
      : undefined;
  const { value } = useAnswer(ask, [file, join, JSON.stringify([...reading].sort())]);
  return value && value.points.length > 1 ? value : undefined;
}
