import { checkChoice, checkCount, checkPositive } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { BACKEND_CHOICES, type BackendChoice, type MachineChoice } from "../backends/backend.ts";
import { DEFAULT_PATHS } from "../jobs/job.ts";

/** How far a simulation has come. */
export interface Progress {
  /** A study first simulates its thresholds, in one or more runs with their own totals. */
  phase: "thresholds" | "result";
  /** Paths done, and wanted. Under `precision` the total grows as the run goes on. */
  done: number;
  total: number;
  pathsPerSecond: number;
  secondsLeft: number;
}

/** Ways to follow and stop a simulation. */
export interface Controls {
  /** Stops the run; its promise then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called a few times a second. */
  onProgress?: (progress: Progress) => void;
  /** Called with one line when the run falls back to the CPU or recovers from a fault. */
  onNotice?: (message: string) => void;
}

/** What every simulation takes. */
export interface SimulationOptions extends Controls {
  /** How many paths, or replications in a study. */
  paths?: number;
  /** In place of `paths`: simulate until each cell's `standardError` is at most this. */
  precision?: number;
  /** Default 1. The same seed gives the same paths on every back end. */
  seed?: number;
  /** Default `auto`. */
  backend?: BackendChoice;
  /**
   * Which GPU: its number in the list of {@link devices}, a part of its name, or `hardware` for the fastest that is
   * no software renderer. It implies `backend: "gpu"`. Default: the fastest.
   */
  adapter?: string | number;
  /** Worker threads of the `cpu` back end. Default: one for each core. */
  threads?: number;
}

export const DEFAULT_SEED = 1;
export const DEFAULT_BACKEND: BackendChoice = "auto";
/** A benchmark times the paper's own computation, on a GPU. */
export const BENCHMARK_DEFAULTS = { backend: "gpu", paths: DEFAULT_PATHS.scan } as const;
export const MAX_PATHS = 1e14;
export const MAX_THREADS = 1024;

/** Enough for a first guess at the standard errors. */
const PILOT_PATHS = 20_000;

export function checkSeed(seed = DEFAULT_SEED): number {
  return checkCount("seed", seed, 0, Number.MAX_SAFE_INTEGER);
}

/** The paths to start with: all of them, or under `precision` those of a pilot run. */
export function checkPaths(
  { paths, precision }: SimulationOptions,
  defaultPaths: number,
  min: { paths: number; because: string } = { paths: 1, because: "" },
): number {
  if (precision !== undefined) {
    if (paths !== undefined)
      throw new InputError("'paths' and 'precision' both set the length of the run; give one");
    checkPositive("precision", precision);
  }
  if (min.paths > MAX_PATHS) throw new InputError(`${min.because} needs more than ${MAX_PATHS} paths`);
  if (precision !== undefined) return Math.min(Math.max(PILOT_PATHS, 10 * min.paths), MAX_PATHS);

  const checked = checkCount("paths", paths ?? defaultPaths, 1, MAX_PATHS);
  if (checked < min.paths) {
    throw new InputError(`${checked} paths are too few for ${min.because}; use 'paths' ${min.paths} or more`);
  }
  return checked;
}

export function checkMachine(options: SimulationOptions, cores: number): MachineChoice {
  const choice = checkChoice("backend", options.backend ?? DEFAULT_BACKEND, BACKEND_CHOICES);
  const threads = checkCount("threads", options.threads ?? cores, 1, MAX_THREADS);
  if (options.adapter === undefined) return { choice, threads };

  const adapter = String(options.adapter).trim();
  if (!/[\p{L}\d]/u.test(adapter)) throw new InputError("'adapter' needs a number or a part of a name");
  if (choice !== "auto" && choice !== "gpu") {
    throw new InputError(`'adapter' names a GPU, so it contradicts 'backend: ${choice}'`);
  }
  return { choice: "gpu", threads, adapter };
}
