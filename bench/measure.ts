import { spawnSync } from "node:child_process";
import { closeSync, openSync } from "node:fs";

export interface Measurement {
  seconds: number;
  /** NaN where GNU time is not installed. */
  peakMegabytes: number;
  stdout: string;
}

export function isInstalled(command: string): boolean {
  return spawnSync("sh", ["-c", 'command -v "$0"', command]).status === 0;
}

const GNU_TIME = "/usr/bin/time";
const hasGnuTime = spawnSync(GNU_TIME, ["-f", "%M", "true"]).status === 0;

/** Times a whole process, start-up included. `stdin` names a file. */
export function measure(
  command: string,
  args: string[],
  { stdin, env }: { stdin?: string; env?: Record<string, string> } = {},
): Measurement {
  const [program, ...words] = [...(hasGnuTime ? [GNU_TIME, "-f", "\n%M"] : []), command, ...args];
  const input = stdin === undefined ? "ignore" : openSync(stdin, "r");
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(program, words, {
    stdio: [input, "pipe", "pipe"],
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - began) / 1000;
  if (input !== "ignore") closeSync(input);
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${stderr}`);
  const kilobytes = hasGnuTime ? Number(stderr.trim().split("\n").at(-1)) : Number.NaN;
  return { seconds, peakMegabytes: kilobytes / 1024, stdout };
}

/** The fastest of several runs of each rival. They take turns, so that a slow spell of the machine hits all alike. */
export function fastest(repeats: number, rivals: (() => Measurement)[]): Measurement[] {
  const rounds = Array.from({ length: repeats }, () => rivals.map((run) => run()));
  return rivals.map(
    (_, rival) => rounds.map((round) => round[rival]).sort((a, b) => a.seconds - b.seconds)[0],
  );
}
