import { type Command, Option } from "commander";
import { parseSeason, SEASONS, TRANSFORMS } from "../../analysis/contract/term-options.ts";
import { FORMAT_NAMES } from "../../data/index.ts";
import { formatOption, listOption, numberOption } from "../arguments.ts";
import { addDetectionFlags } from "./detection-flags.ts";
import { addReadingFlags } from "./reading-flags.ts";

const EXAMPLES = `
Examples:
  page-cusum monitor examples/nile.csv --plot nile.svg
  page-cusum monitor examples/casualties.csv --y casualties --by seat --transform log --season --from 1976 --train 1981-12 --joint
  page-cusum monitor returns.csv --join factors.zip --y all --x Mkt-RF,SMB,HML --subtract RF --train 2006-10-24
  tail -n +1 -f sensor.csv | page-cusum monitor - --y pressure --train 500 --robust --restart`;

function addModelFlags(command: Command): void {
  const season = new Option(
    "--season [p|names]",
    `dummies for a cycle of p rows, or for a list of ${SEASONS.join(", ")}; alone, for the one that suits the dates`,
  );
  command
    .optionsGroup("Model:")
    .addOption(listOption("--y <list>", "response columns, or all (default: the only numeric column)"))
    .addOption(listOption("--x <list>", "regressor columns; an intercept is always included"))
    .option("--subtract <column>", "take this column from every response")
    .addOption(new Option("--transform <kind>", "of the response").choices(TRANSFORMS))
    .option(
      "--train <rows|date>",
      "the number of training rows, a share such as 50%, or the date of the last",
    )
    .option(
      "--auto",
      "choose the training period, model and monitor that are not given (default without --train)",
    )
    .addOption(numberOption("--cycle <rows>", "for the R client: the frequency of a ts").hideHelp())
    .optionsGroup("Terms (each makes --fit recursive the default):")
    .option("--trend", "elapsed time where rows are dated or numbered, else the row number")
    .addOption(season.argParser((text) => parseSeason("--season", text)))
    .addOption(numberOption("--harmonics <k>", "k sine and cosine pairs"))
    .addOption(numberOption("--period <p>", "the harmonics' period in rows (default: a year)"))
    .addOption(numberOption("--ar <p>", "the response's last p values; the first p rows only start them"))
    .addOption(listOption("--factor <list>", "dummies for these columns of categories"));
}

export function addMonitorCommand(program: Command): void {
  const command = program
    .command("monitor")
    .description("monitor the series in a table for a change, and say when it came")
    .argument("<file>", `${FORMAT_NAMES}; - for standard input`);
  addModelFlags(command);
  addDetectionFlags(command);
  command
    .optionsGroup("Many series, many changes:")
    .option("--by <column>", "one series for each value of this column")
    .option("--joint", "--alpha holds for all series and detectors together")
    .addOption(
      numberOption("--groups <n>", "with --joint and --by: allow for n groups (default: those in the input)"),
    )
    .option("--restart", "after an alarm, train again on the rows that follow it");
  addReadingFlags(command);
  command
    .optionsGroup("Output:")
    .addOption(formatOption())
    .option("--long", "list every series, however many")
    .option("--segments", "add the retrospective break and the coefficients on either side")
    .option("--plot <file>", "write a figure (.svg) or a report (.html)")
    .option("--trace <file.csv>", "write each monitored row's residual, detector and boundary")
    .optionsGroup("A daily job:")
    .option("--state <file>", "continue from this file, and save to it")
    .option("--append", "with --state: every row is new")
    .addOption(
      numberOption(
        "--hold-back <n>",
        "with --state: leave the last n times for the next run (default: 1 with --duplicates, else 0)",
      ),
    )
    .option("--fail-on-alarm", "exit with status 3 if there is an alarm")
    .addHelpText("after", EXAMPLES)
    .action(async (file, options) => (await import("./run.ts")).runMonitor(file, options));
}
