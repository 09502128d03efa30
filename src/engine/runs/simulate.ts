import { InputError } from "../../base/errors.ts";
import { type Backend, BackendFailure } from "../backends/backend.ts";
import type { Platform } from "../backends/platform.ts";
import { openBackend } from "../backends/select.ts";
import { floorsHold, planFloors } from "./floors.ts";
import { fillRun } from "./loop.ts";
import { checkMachine, MAX_PATHS, type SimulationOptions } from "./options.ts";
import {
  isComplete,
  pathsDone,
  type Run,
  raiseFloors,
  restartWithoutFloors,
  shardPaths,
  type Task,
} from "./run.ts";

/** Any result whose cells carry Monte Carlo errors. */
export interface Estimates {
  cells: { standardError: number }[];
}

export interface RunOptions extends SimulationOptions {
  /** Called whenever the run has changed, and is consistent. */
  onChange?: () => void;
}

/** Brings a run to its end, and reads its result: after its paths, or once that is precise enough. */
export async function simulate<T extends Task, Result extends Estimates>(
  platform: Platform,
  run: Run<T>,
  resultOf: (run: Run<T>) => Result,
  options: RunOptions,
): Promise<Result> {
  const { signal, precision, onNotice = () => {} } = options;
  const machine = checkMachine(options, platform.threads);
  const before = { paths: pathsDone(run), seconds: run.seconds, time: performance.now() };
  let backend: Backend | undefined;

  const elapsed = (): number => (performance.now() - before.time) / 1000;

  function onBatch(): void {
    run.seconds = before.seconds + elapsed();
    options.onChange?.();
  }

  function onAdvance(underWay: number): void {
    const [done, total] = [pathsDone(run) + underWay, shardPaths(run)];
    if (done === before.paths) return;
    const pathsPerSecond = (done - before.paths) / elapsed();
    const phase = run.task.command === "thresholds" ? "thresholds" : "result";
    options.onProgress?.({
      phase,
      done,
      total,
      pathsPerSecond,
      secondsLeft: (total - done) / pathsPerSecond,
    });
  }

  async function fill(): Promise<void> {
    signal?.throwIfAborted();
    // All of the shard's paths, not those left, so that a resumed run stays on the back end where it began.
    const workload = { job: run.task.job, paths: shardPaths(run) };
    if (!backend || backend.provisional) backend = await openBackend(platform, machine, workload, onNotice);
    // The threads are starting meanwhile. The reference is there to do without tricks.
    if (run.floors === null && backend.name !== "reference")
      raiseFloors(run, await planFloors(platform, run, signal));
    try {
      await fillRun(run, backend, { signal, onBatch, onAdvance, onNotice });
    } catch (error) {
      if (!(error instanceof BackendFailure) || backend.name !== "gpu") throw error;
      if (machine.choice !== "auto") throw new Error(`${error.message}; use 'backend: cpu'`);
      onNotice(`${error.message}; going on with the CPU`);
      backend = await openBackend(platform, { ...machine, choice: "cpu" }, workload, onNotice);
    }
  }

  for (;;) {
    while (!isComplete(run)) await fill();
    // Only all the paths together can show this, so a shard leaves it to the merge.
    if (run.shard.count === 1 && !floorsHold(run)) {
      onNotice(
        "an interval reaches down to the paths that were not weighed in full; simulating all of them again",
      );
      restartWithoutFloors(run);
      Object.assign(before, { paths: 0, seconds: run.seconds, time: performance.now() });
      continue;
    }
    const result = resultOf(run);
    const error = result.cells.reduce((largest, cell) => Math.max(largest, cell.standardError), 0);
    if (precision === undefined || error <= precision) return result;
    run.paths = pathsForPrecision(run.paths, error, precision);
  }
}

/** Depends only on the counts so far, never on timing, so a run to a precision is reproducible. */
function pathsForPrecision(paths: number, error: number, precision: number): number {
  const needed = paths * (error / precision) ** 2;
  if (needed > MAX_PATHS) {
    throw new InputError(
      `'precision' ${precision} would take about ${needed.toPrecision(1)} paths; the limit is ${MAX_PATHS}`,
    );
  }
  // Early errors are rough, so a long way is covered in several stages.
  return Math.min(Math.ceil(Math.min(1.1 * needed, 30 * paths) / 1000) * 1000, MAX_PATHS);
}
