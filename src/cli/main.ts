#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { InputError, messageOf } from "../errors.ts";
import { addMonitorCommand } from "./monitor/command.ts";
import { EXIT, warn } from "./terminal.ts";

const program = new Command("page-cusum")
  .description("Sequential change-point monitoring with Page's CUSUM")
  .version(manifest.version)
  .exitOverride()
  .configureOutput({ outputError: (text) => warn(text.replace(/^error: /, "").trim()) });

addMonitorCommand(program);

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") warn(`cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? undefined : EXIT.failed);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
  } else {
    warn(messageOf(error));
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.failed;
  }
}
