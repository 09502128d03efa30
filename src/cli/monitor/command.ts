import { type Command, Option } from "commander";
import { parseCritical } from "../../checks.ts";
import { DATE_ORDERS } from "../../data/dates.ts";
import { DECIMALS } from "../../data/numbers.ts";
import { DETECTORS } from "../../monitoring/detectors.ts";
import { formatOption, listOption, numberListOption, numberOption } from "../arguments.ts";

const EXAMPLES = `
Examples:
  page-cusum monitor examples/nile.csv --y flow --train 25 --plot nile.svg
  page-cusum monitor returns.csv --join factors.zip --y all --x Mkt-RF,SMB,HML --subtract RF --train 2006-10-24
  tail -n +1 -f sensor.csv | page-cusum monitor - --y pressure --train 500`;

export function addMonitorCommand(program: Command): void {
  program
    .command("monitor")
    .description("watch the series in a table for a change, and say when it came")
    .argument("<file>", "CSV, text, xlsx, zip or gzip; - for standard input")
    .optionsGroup("Model:")
    .addOption(listOption("--y <list>", "response columns, or all").makeOptionMandatory())
    .addOption(listOption("--x <list>", "regressor columns; an intercept is always included"))
    .option("--subtract <column>", "take this column from every response")
    .requiredOption("--train <rows|date>", "the number of training rows, or the date of the last")
    .optionsGroup("Detection:")
    .addOption(listOption("--detector <list>", `${DETECTORS.join(", ")}, or all (default: page)`))
    .addOption(
      listOption("--residuals <list>", "plain for the level, squared for the spread (default: plain)"),
    )
    .addOption(numberOption("--gamma <g>", "boundary exponent, from 0 to below 0.5 (default: 0.25)"))
    .addOption(numberOption("--alpha <a>", "chance of a false alarm (default: 0.05)"))
    .addOption(numberOption("--horizon <rows>", "monitor at most this many rows (default: no end)"))
    .option(
      "--critical <kind|number>",
      "asymptotic, calibrated or a number (default: asymptotic)",
      parseCritical,
    )
    .option("--variance <kind>", "plain, or bartlett for correlated errors (default: plain)")
    .addOption(numberOption("--lags <l>", "Bartlett's bandwidth (default: from the training length)"))
    .optionsGroup("Reading:")
    .addOption(listOption("--index <column>", "the column that labels the rows, or none (default: detected)"))
    .option("--from <date>", "leave out earlier rows")
    .option("--to <date>", "leave out later rows")
    .option("--section <name|number>", "which table or sheet of the file")
    .option("--join <file>", "take further columns from this file, matched by date")
    .addOption(listOption("--join-index <column>", "--index for the joined file"))
    .option("--join-section <name|number>", "--section for the joined file")
    .option("--missing <policy>", "error, or drop such rows (default: error)")
    .addOption(numberListOption("--na <list>", "numbers that stand for a missing value"))
    .addOption(new Option("--decimal <mark>", "settles numbers such as 1,234").choices(DECIMALS))
    .addOption(new Option("--date-order <order>", "settles dates such as 01/02/2024").choices(DATE_ORDERS))
    .option("--encoding <name>", "code page, such as windows-1250 (default: detected)")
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
