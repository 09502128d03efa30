import { withFlags } from "../report/flags.ts";
import { type Format, render } from "../report/report.ts";
import { type Report, singleLine } from "../report/table.ts";

export const EXIT = { failed: 1, badInput: 2, alarm: 3, interrupted: 130 } as const;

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
