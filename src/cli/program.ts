import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError, messageOf } from "../base/errors.ts";
import { packagePath } from "../node/package-files.ts";
import { withFlags } from "../report/flags.ts";
import { critical } from "./commands/critical.ts";
import { pvalue } from "./commands/pvalue.ts";
import { study } from "./commands/study.ts";
import { tables } from "./commands/tables.ts";
import { addMonitorCommand } from "./monitor/command.ts";
import { Interrupted } from "./progress.ts";
import { addSimulatingCommand } from "./simulating.ts";
import { EXIT, fail } from "./terminal.ts";

export const SIMULATING = [tables, critical, pvalue, study];

const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));

/** With the commands that compute a result. A program parses its arguments once. */
export function createProgram(): Command {
  const program = new Command("page-cusum")
    .description("Sequential change-point monitoring with Page's CUSUM")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text) => fail(text.replace(/^error: /, "").trim(), EXIT.badInput) });
  for (const command of SIMULATING) addSimulatingCommand(program, command);
  addMonitorCommand(program);
  return program;
}

/** Runs the command that `words` name. A failure is told in one line, and sets `process.exitCode`. */
export async function runProgram(program: Command, words: string[]): Promise<void> {
  try {
    await program.parseAsync(words, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
    } else {
      const status = error instanceof InputError ? EXIT.badInput : EXIT.failed;
      fail(withFlags(messageOf(error)), error instanceof Interrupted ? EXIT.interrupted : status);
    }
  }
}
