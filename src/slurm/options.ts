// Who wins in sbatch(1): the command line, then SBATCH_* variables, and last a script's #SBATCH lines.

import { InputError } from "../base/errors.ts";

/** One option of sbatch, as the user gave it with `--sbatch`. */
interface Given {
  /** Its long name, if it is one that matters here. */
  name: string | undefined;
  value: string;
  words: string[];
}

// Options that book GPUs by number, or in a list of resources; and those that mean nothing without GPUs.
const GPU_COUNTS = ["gpus", "gpus-per-node", "gpus-per-socket", "gpus-per-task"];
const GPU_LISTS = ["gres", "tres-per-task"];
const GPU_DETAILS = ["cpus-per-gpu", "mem-per-gpu", "ntasks-per-gpu", "gpu-bind", "gpu-freq", "gres-flags"];
const GPU_OPTIONS = [...GPU_COUNTS, ...GPU_LISTS, ...GPU_DETAILS];

const KNOWN = ["array", "dependency", "clusters", "wrap", "cpus-per-task", ...GPU_OPTIONS];
const LETTERS: Record<string, string> = {
  a: "array",
  c: "cpus-per-task",
  d: "dependency",
  G: "gpus",
  M: "clusters",
};
/** Whole names that also begin a known one, and so are no abbreviation of it. */
const OTHERS = ["mem", "ntasks"];

/** The first would make an array of the merge job; with the others sbatch would block, or log elsewhere. */
const HARMFUL_VARIABLES = ["SBATCH_ARRAY_INX", "SBATCH_WAIT", "SBATCH_ERROR"];

export type Environment = Record<string, string | undefined>;

/** What the user's own options and variables add to one call of sbatch. */
export interface Extras {
  words: string[];
  /** Variables that must not reach it. */
  unset: string[];
}

export interface UserOptions {
  tasks: Extras;
  merge: Extras;
  /** Such as "%10", to follow the array's indices. */
  throttle: string;
  booksGpu: boolean;
  /** Then a task must not ask for cores of its own too, which sbatch refuses. */
  booksCoresByGpu: boolean;
  cluster: string | undefined;
}

export interface OwnFlags {
  shards: number;
  gpus?: string;
  gres?: string;
  cpus?: number;
  mergePartition?: string;
  sbatch?: string[];
}

/** Deals the options of `--sbatch`, and the SBATCH_* variables, out to the two jobs. */
export function readUserOptions(flags: OwnFlags, environment: Environment): UserOptions {
  const given = groupWords(flags.sbatch ?? []);
  const last = (name: string): string | undefined => given.findLast((each) => each.name === name)?.value;
  if (last("wrap") !== undefined) throw new InputError("--sbatch=--wrap would replace the job's script");
  const cluster = last("clusters") ?? environment.SBATCH_CLUSTERS;
  if (cluster === "all" || cluster?.includes(",")) {
    throw new InputError(`the array and its merge job must go to one cluster, not to "${cluster}"`);
  }

  const stated = (name: string): string | undefined =>
    last(name) ?? (name === "gpus" || name === "gres" ? flags[name] : undefined);
  const booking = [...GPU_COUNTS, ...GPU_LISTS];
  // A variable could ask for GPUs in another way than a flag does, and then would not be overridden by it.
  const flagsDecide = booking.some(
    (name) => stated(name) !== undefined && (GPU_COUNTS.includes(name) || /gpu/.test(stated(name) ?? "")),
  );
  const booksGpu = booking.some((name) =>
    asksForGpu(name, stated(name) ?? (flagsDecide ? undefined : environment[variableOf(name)])),
  );

  const hasOwnCores = flags.cpus !== undefined || last("cpus-per-task") !== undefined;
  if (last("cpus-per-gpu") !== undefined && (hasOwnCores || !booksGpu)) {
    const cause = hasOwnCores ? "contradicts a number of cores for each task" : "needs --gpus or --gres";
    throw new InputError(`--sbatch=--cpus-per-gpu ${cause}`);
  }
  const coresByGpu = last("cpus-per-gpu") ?? environment.SBATCH_CPUS_PER_GPU;
  const booksCoresByGpu = booksGpu && !hasOwnCores && Boolean(coresByGpu);
  // On the tasks' partition the merge job may have to book a GPU. With none, sbatch refuses the details of one.
  const mergeBooksGpu =
    flags.mergePartition === undefined && booking.some((name) => asksForGpu(name, last(name)));
  const notForMerge = flags.mergePartition === undefined ? GPU_DETAILS : GPU_OPTIONS;

  const extras = (withheld: string[], masked: string[]): Extras => ({
    words: given.filter(({ name }) => !withheld.includes(name ?? "")).flatMap(({ words }) => words),
    unset: [...HARMFUL_VARIABLES, ...masked.map(variableOf)].filter(
      (name) => environment[name] !== undefined,
    ),
  });
  return {
    tasks: extras(["array"], [...(flagsDecide ? booking : []), ...(booksCoresByGpu ? [] : ["cpus-per-gpu"])]),
    // It waits for the array, and so for whatever that waits for.
    merge: extras(["array", "dependency", ...(mergeBooksGpu ? [] : notForMerge)], GPU_OPTIONS),
    throttle: readThrottle(last("array"), flags.shards),
    booksGpu,
    booksCoresByGpu,
    cluster: cluster || undefined,
  };
}

function variableOf(option: string): string {
  return `SBATCH_${option.toUpperCase().replaceAll("-", "_")}`;
}

function asksForGpu(option: string, value: string | undefined): boolean {
  const wanted = (value ?? "").split(",").filter((item) => item !== "" && !/(^|[:=])0+$/.test(item));
  // Slurm's "mps" and "shard" are parts of a GPU.
  return wanted.some((item) => GPU_COUNTS.includes(option) || /^(gres[:/])?(gpu|mps|shard)\b/.test(item));
}

/** Which shards are submitted is not the user's to say, but how many run at once is. */
function readThrottle(array: string | undefined, shards: number): string {
  if (array === undefined) return "";
  const [, indices, throttle = ""] = /^(.*?)(%\d+)?$/s.exec(array) ?? [];
  if (indices === `1-${shards}` || (indices === "" && throttle !== "")) return throttle;
  throw new InputError(
    `--sbatch=--array=${array} contradicts --shards ${shards}; to run at most 10 tasks at once, use --sbatch=--array=%10`,
  );
}

/** As getopt_long reads them: a name may be cut short, and its value may be the next word. */
function groupWords(words: string[]): Given[] {
  const given: Given[] = [];
  for (const word of words) {
    const [, long, letter, value] = /^(?:--([\w-]+)[= ]?|-(\w) ?)(.*)$/s.exec(word) ?? [];
    const previous = given.at(-1);
    if (value !== undefined) {
      const name =
        long === undefined
          ? LETTERS[letter]
          : KNOWN.find((known) => known.startsWith(long) && !OTHERS.includes(long));
      given.push({ name, value, words: [word] });
    } else if (previous?.value === "") {
      previous.value = word;
      previous.words.push(word);
    } else {
      throw new InputError(`--sbatch needs an option of sbatch, such as --sbatch=--mem=1G, not "${word}"`);
    }
  }
  return given;
}
