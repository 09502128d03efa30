import type { Command } from "commander";
import { formatOption, listOption } from "../arguments.ts";
import { addDetectionFlags } from "./detection-flags.ts";
import { addReadingFlags } from "./reading-flags.ts";

const EXAMPLES = `
Examples:
  page-cusum monitor examples/nile.csv --y flow --train 25 --plot nile.svg
  page-cusum monitor returns.csv --join factors.zip --y all --x Mkt-RF,SMB,HML --subtract RF --train 2006-10-24
  tail -n +1 -f sensor.csv | page-cusum monitor - --y pressure --train 500`;

export function addMonitorCommand(program: Command): void {
  const command = program
    .command("monitor")
    .description("watch the series in a table for a change, and say when it came")
    .argument("<file>", "CSV, text, xlsx, zip or gzip; - for standard input")
    .optionsGroup("Model:")
    .addOption(listOption("--y <list>", "response columns, or all").makeOptionMandatory())
    .addOption(listOption("--x <list>", "regressor columns; an intercept is always included"))
    .option("--subtract <column>", "take this column from every response")
    .requiredOption("--train <rows|date>", "the number of training rows, or the date of the last");
  addDetectionFlags(command);
  addReadingFlags(command);
  command
    .optionsGroup("Output:")
    .addOption(formatOption())
    .option("--segments", "add the retrospective break and the coefficients on either side")
    .option("--plot <file>", "write a figure (.svg) or a report (.html)")
    .option("--state <file>", "continue from this file, and save to it")
    .option("--append", "with --state and no dates: every row is new")
    .option("--fail-on-alarm", "exit with status 3 if there is an alarm")
    .addHelpText("after", EXAMPLES)
    .action(async (file, options) => (await import("./run.ts")).runMonitor(file, options));
}
