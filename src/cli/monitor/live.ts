import type { AnalysisHost } from "../../analysis/contract/host.ts";
import { messageOf } from "../../base/errors.ts";
import { alarmSentence } from "../../report/monitor/sentences.ts";
import type { Format } from "../../report/report.ts";
import { singleLine } from "../../report/table.ts";
import { warn } from "../terminal.ts";

const SAVE_DELAY_MS = 1000;
/** A large panel's state takes long to write, and is then written less often: in this fraction of the time. */
const MAX_SAVING_FRACTION = 0.1;

/**
 * Prints each alarm as its row arrives. A stream may never end, so its state is written a moment after new
 * rows, and at once on `stop`, since a second signal may follow before the result is ready. `done` ends that.
 */
export function liveOutput(
  format: Format,
  writeState: ((text: string) => void) | undefined,
  { stop, done }: Record<"stop" | "done", AbortSignal>,
): AnalysisHost["live"] {
  let unsaved: (() => string | null) | undefined;
  let timer: NodeJS.Timeout | undefined;
  let delay = SAVE_DELAY_MS;
  const flush = (): void => {
    clearTimeout(timer);
    const began = performance.now();
    try {
      const text = unsaved?.();
      if (text) writeState?.(text);
    } catch (error) {
      // To go on monitoring is worth more than the copy on disk, and the next rows bring another try.
      warn(messageOf(error));
    }
    delay = Math.max(SAVE_DELAY_MS, (performance.now() - began) / MAX_SAVING_FRACTION);
    [unsaved, timer] = [undefined, undefined];
  };
  stop.addEventListener("abort", flush);
  done.addEventListener("abort", () => {
    clearTimeout(timer);
    stop.removeEventListener("abort", flush);
  });

  return {
    onNotice: warn,
    onAlarm(series, alarm, transform) {
      const sentence = alarmSentence(series, alarm, transform);
      // In the other formats, standard output is one document.
      if (format === "text") process.stdout.write(`${singleLine(sentence)}\n`);
      else warn(sentence);
    },
    onRows(save) {
      if (writeState === undefined) return;
      unsaved = save;
      timer ??= setTimeout(flush, delay);
    },
  };
}
