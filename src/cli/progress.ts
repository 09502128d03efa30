import type { SingleBar } from "cli-progress";
import type { Controls, Progress } from "../engine/runs/options.ts";
import { warn } from "./terminal.ts";

/** The run was stopped by SIGINT or SIGTERM. */
export class Interrupted extends Error {}

/** A run that is over at once should not flash a bar. */
const QUIET_MILLISECONDS = 400;

/** Runs `work` with a progress bar on a terminal, and turns SIGINT and SIGTERM into an abort. */
export async function withProgress<T>(work: (controls: Required<Controls>) => Promise<T>): Promise<T> {
  const bar = process.stderr.isTTY ? await createBar() : undefined;
  const began = performance.now();
  const controller = new AbortController();
  const interrupt = (): void => controller.abort(new Interrupted("interrupted"));

  function onProgress(progress: Progress): void {
    if (!bar || performance.now() - began < QUIET_MILLISECONDS) return;
    if (!bar.isActive) bar.start(progress.total, progress.done, describe(progress));
    bar.setTotal(progress.total);
    bar.update(progress.done, describe(progress));
  }

  function onNotice(message: string): void {
    bar?.stop();
    warn(message);
  }

  // Very long paths take a while to give their first report.
  const firstShow = setTimeout(
    () => bar?.isActive || bar?.start(1, 0, { status: "starting" }),
    3 * QUIET_MILLISECONDS,
  );

  // A second signal finds no handler, and ends the process at once.
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    return await work({ signal: controller.signal, onProgress, onNotice });
  } finally {
    clearTimeout(firstShow);
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    bar?.stop();
  }
}

async function createBar(): Promise<SingleBar> {
  const { SingleBar, Presets } = (await import("cli-progress")).default;
  const barsize = Math.min(Math.max(process.stderr.columns - 50, 4), 30);
  const options = { format: "{bar} {percentage}%  {status}", barsize, clearOnComplete: true, linewrap: true };
  return new SingleBar(options, Presets.shades_classic);
}

function describe({ phase, pathsPerSecond, secondsLeft }: Progress): { status: string } {
  const rate = pathsPerSecond.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 });
  return {
    status: `${phase === "thresholds" ? "thresholds, " : ""}${rate} paths/s  ${duration(secondsLeft)} left`,
  };
}

function duration(seconds: number): string {
  if (seconds < 120) return `${Math.ceil(seconds)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
