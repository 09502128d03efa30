import { Argument, type Command } from "commander";

/** For the clients alone, so the help leaves it out. */
export function addResidentCommand(program: Command): void {
  program
    .command("resident", { hidden: true })
    .description("answer the requests of R or Python on standard input, until it is closed")
    .addArgument(new Argument("<language>").choices(["r", "python"]))
    .action(async (language) => (await import("./loop.ts")).answerRequests(language));
}
