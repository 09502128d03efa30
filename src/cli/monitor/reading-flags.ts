import { type Command, Option } from "commander";
import {
  DATE_ORDERS,
  DECIMALS,
  DUPLICATE_POLICIES,
  FILL_CODE_POLICIES,
  WEEK_CALENDARS,
} from "../../data/index.ts";
import { listOption, numberListOption } from "../arguments.ts";

export function addReadingFlags(command: Command): void {
  command
    .optionsGroup("Reading:")
    .addOption(listOption("--index <column>", "the column that labels the rows, or none (default: detected)"))
    .option("--from <date>", "leave out earlier rows")
    .option("--to <date>", "leave out later rows")
    // Not a list with commas, since a value may hold one: "Country=Korea, Rep."
    .option(
      "--where <column=value>",
      "keep the rows that match; may be repeated",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .addOption(
      new Option(
        "--duplicates <policy>",
        `rows that share a time (default: ${DUPLICATE_POLICIES[0]})`,
      ).choices(DUPLICATE_POLICIES),
    )
    .option("--section <name|number>", "which table or sheet of the file")
    .option("--join <file>", "take further columns from this file, matched by date")
    .addOption(listOption("--join-index <column>", "--index for the joined file"))
    .option("--join-section <name|number>", "--section for the joined file")
    .option(
      "--missing <policy>",
      "error; drop such rows; or each, which drops them only for the responses that lack a value (default: error)",
    )
    .addOption(numberListOption("--na <list>", "numbers that stand for a missing value"))
    .addOption(
      new Option(
        "--fill-codes <policy>",
        `undeclared codes such as -9999 (default: ${FILL_CODE_POLICIES[0]})`,
      ).choices(FILL_CODE_POLICIES),
    )
    .addOption(new Option("--decimal <mark>", "settles numbers such as 1,234").choices(DECIMALS))
    .addOption(new Option("--date-order <order>", "settles dates such as 01/02/2024").choices(DATE_ORDERS))
    .addOption(
      new Option("--weeks <calendar>", "settles weeks such as 2015-W10 (default: detected)").choices(
        WEEK_CALENDARS,
      ),
    )
    .option("--stack", "read a row for each year, with months or quarters across, as one series")
    .option("--encoding <name>", "code page, such as windows-1250 (default: detected)")
    .option("--literal", "a strict CSV from a program: pass over nothing, guess nothing from a number");
}
