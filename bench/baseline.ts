import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../src/node/package-files.ts";

const RELEASE = { version: "1.1.0", commit: "4877b93" };

export const BASELINE_NAME = process.env.BASELINE ? "baseline" : RELEASE.version;

/** The command of the built clone that BASELINE names; or else of the last release, built once from the history. */
export function baselineCommand(): string {
  const folder = process.env.BASELINE ?? packagePath(".baseline", RELEASE.version);
  const command = join(folder, "dist", "cli.js");
  if (process.env.BASELINE || existsSync(command)) return command;

  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, "dist"), { recursive: true });
  const archive = execFileSync("git", ["archive", RELEASE.commit], {
    cwd: packagePath(),
    maxBuffer: 2 ** 28,
  });
  execFileSync("tar", ["--extract"], { cwd: folder, input: archive });
  symlinkSync(packagePath("node_modules"), join(folder, "node_modules"));
  execFileSync("npm", ["run", "--silent", "build", "--", "wasm", "node"], { cwd: folder, stdio: "inherit" });
  return command;
}
