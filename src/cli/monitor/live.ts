import type { AnalysisHost } from "../../analysis/analyse.ts";
import { messageOf } from "../../base/errors.ts";
import { writeAtomically } from "../../node/files.ts";
import { alarmSentence } from "../../report/monitor.ts";
import type { Format } from "../../report/report.ts";
import { singleLine } from "../../report/table.ts";
import { EXIT, warn } from "../terminal.ts";

const SAVE_DELAY_MS = 1000;

/**
 * Prints each alarm as its row arrives. A stream may never end, so its state is saved a moment after
 * new rows and when the process is told to stop. `signal` ends both.
 */
export function liveOutput(
  format: Format,
  statePath: string | undefined,
  signal: AbortSignal,
): AnalysisHost["live"] {
  let unsaved: (() => string) | undefined;
  let timer: NodeJS.Timeout | undefined;
  const flush = (): void => {
    try {
      if (statePath !== undefined && unsaved) writeAtomically(statePath, unsaved());
    } catch (error) {
      // Going on watching is worth more than the copy on disk, and the next rows bring another try.
      warn(messageOf(error));
    }
    [unsaved, timer] = [undefined, undefined];
  };
  const interrupt = (): void => {
    flush();
    process.exit(EXIT.interrupted);
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  signal.addEventListener("abort", () => {
    clearTimeout(timer);
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  });

  return {
    onNotice: warn,
    onAlarm(response, alarm) {
      const sentence = alarmSentence(response, alarm);
      // In the other formats, standard output is one document.
      if (format === "text") process.stdout.write(`${singleLine(sentence)}\n`);
      else warn(sentence);
    },
    onRows(save) {
      unsaved = save;
      timer ??= setTimeout(flush, SAVE_DELAY_MS);
    },
  };
}
