// Runs the built command again and again in one process, which keeps its modules and the thresholds it has simulated.
// `cli.ts` is the other end.
import { setMaxListeners } from "node:events";
import command from "../../dist/command.cjs";

// Each run adds its own listeners to the two streams.
setMaxListeners(0, process.stdout, process.stderr);

process.on("message", async ({ words, cwd }) => {
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    process[stream].write = (text) => {
      output[stream] += text;
      return true;
    };
  }
  process.exitCode = 0;
  process.chdir(cwd);
  await command.main(words);
  // Windows cannot remove a folder while it is a process's working folder.
  process.chdir("/");
  process.send({ status: process.exitCode, ...output });
});
process.on("disconnect", () => process.exit());
