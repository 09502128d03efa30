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

export function print(report: Report, format: Format): void {
  process.stdout.write(render(report, format));
}

/** One line on standard error: a notice, a warning or the cause of a failure. */
export function warn(message: string): void {
  warnVerbatim(withFlags(message));
}

/** As `warn`, for text whose single quotes mark no option, such as the argument parser's. */
export function warnVerbatim(message: string): void {
  process.stderr.write(`page-cusum: ${singleLine(message)}\n`);
}
