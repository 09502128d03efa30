import { once } from "node:events";
import type { Command } from "commander";
import { checkCount } from "../../base/checks.ts";
import { numberOption } from "../arguments.ts";
import { withProgress } from "../progress.ts";

const DEFAULT_PORT = 8954;

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("serve the page, which runs all of this in a browser, to this machine only")
    .addOption(numberOption("--port <n>", `0 takes any free port (default: ${DEFAULT_PORT})`))
    .action(async ({ port = DEFAULT_PORT }: { port?: number }) => {
      const { servePage } = await import("../../node/page-server.ts");
      await withProgress(async ({ signal }) => {
        const server = await servePage(checkCount("port", port, 0, 65_535));
        process.stdout.write(`Serving the page at ${server.url} (Ctrl-C stops it)\n`);
        if (!signal.aborted) await once(signal, "abort");
        server.close();
        throw signal.reason;
      });
    });
}
