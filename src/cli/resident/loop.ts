// One process answers all the calls of a client, so that it starts once and keeps its thresholds.
// A request and its reply are each a line of JSON. An empty line interrupts the request under way.
import { tmpdir } from "node:os";
import { createInterface } from "node:readline";
import { answerer, type Request } from "./answer.ts";
import type { Language } from "./wording.ts";

const PARENT_CHECK_MILLISECONDS = 1000;
const INTERRUPT_MILLISECONDS = 50;
/** After the client has gone, a command gets this long to save its checkpoint. */
const GRACE_MILLISECONDS = 5000;

export async function answerRequests(language: Language): Promise<void> {
  const answer = answerer(language);
  const lines = createInterface({ input: process.stdin });
  let busy = false;
  let interrupting: NodeJS.Timeout | undefined;

  /** Again and again, since a command listens for the signal only once it has checked its arguments. */
  function interrupt(): void {
    if (!busy) return;
    interrupting ??= setInterval(() => process.emit("SIGINT"), INTERRUPT_MILLISECONDS);
  }

  // A fork of the client holds standard input open after the client itself has ended.
  const parent = process.ppid;
  setInterval(() => process.ppid === parent || lines.close(), PARENT_CHECK_MILLISECONDS).unref();
  // Ctrl-C is meant for the client's call, and reaches this process too where the two share a console.
  process.on("SIGINT", () => {}).once("SIGTERM", () => lines.close());
  lines.on("line", (line) => line === "" && interrupt());
  lines.on("close", () => {
    interrupt();
    process.stdin.destroy();
    setTimeout(() => process.exit(), GRACE_MILLISECONDS).unref();
  });

  for await (const line of lines) {
    if (line === "") continue;
    busy = true;
    const request: Request = JSON.parse(line);
    const reply = await answer(request);
    clearInterval(interrupting);
    [busy, interrupting] = [false, undefined];
    // Windows cannot delete a folder that a process is in.
    process.chdir(tmpdir());
    process.stdout.write(`${JSON.stringify(reply)}\n`);
  }
}
