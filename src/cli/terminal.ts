import type { Analysis } from "../analysis/contract/host.ts";
import { withFlags } from "../report/flags.ts";
import { type Format, render } from "../report/report.ts";
import { type Report, singleLine } from "../report/table.ts";

export const EXIT = { failed: 1, badInput: 2, alarm: 3, interrupted: 130 } as const;

const closing = new AbortController();

/** Aborts once standard output takes no more. A command that could go on for ever should then wind up. */
export const outputClosed: AbortSignal = closing.signal;

/**
 * A reader such as `head` may close the pipe early, which is no failure. The command still runs to its end,
 * so that it saves its files and exits with the status that it would have had.
 */
export function guardOutput(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && !outputClosed.aborted) {
      warn(`cannot write the output: ${error.message}`);
      process.once("exit", () => {
        process.exitCode = EXIT.failed;
      });
    }
    closing.abort();
  });
  process.stderr.on("error", () => {});
}

/** Where a command's result and messages go. */
export interface Receiver {
  report(report: Report, format: Format): void;
  message(line: string): void;
  /** Present if the receiver keeps the cause of a failure apart from the other messages. */
  failure?(line: string, status: number): void;
  /** Present if the receiver has its own way to say which options give a monitor's result without `auto`. */
  sameResult?(chosen: object): string;
  /** Present if the receiver wants each row of a monitor's series, which must then be kept. */
  rows?(analysis: Analysis): void;
}

export let receiver: Receiver = {
  report: (report, format) => process.stdout.write(render(report, format)),
  message: (line) => process.stderr.write(`page-cusum: ${line}\n`),
};

/** Has `next` take the place of standard output and standard error. */
export function redirect(next: Receiver): void {
  receiver = next;
}

export function print(report: Report, format: Format): void {
  receiver.report(report, format);
}

/** One line on standard error: a notice or a warning. */
export function warn(message: string): void {
  warnVerbatim(withFlags(message));
}

/** As `warn`, for text whose single quotes mark no option. */
export function warnVerbatim(message: string): void {
  receiver.message(singleLine(message));
}

/** Tells the cause of a failure as it is worded, and sets the exit status. */
export function fail(cause: string, status: number): void {
  process.exitCode = status;
  if (receiver.failure) receiver.failure(singleLine(cause), status);
  else warnVerbatim(cause);
}
