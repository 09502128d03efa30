import { InputError } from "../../base/errors.ts";
import {
  addCounts,
  credit,
  isComplete,
  pathsDone,
  type Run,
  raiseFloors,
  type Shard,
  shardPaths,
  startRun,
  type UserTask,
} from "./run.ts";

/** A run, with what messages call its file. */
export interface NamedRun {
  name: string;
  run: Run<UserTask>;
}

/** The first field in which two tasks differ, or null. */
export function difference(a: unknown, b: unknown, field = "task"): string | null {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null)
    return a === b ? null : field;
  for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
    const found = difference(Reflect.get(a, key), Reflect.get(b, key), Array.isArray(a) ? field : key);
    if (found) return found;
  }
  return null;
}

/** The fields that are no option, and that a command may choose otherwise than an earlier release did. */
const CHOSEN = ["tilt", "resolution", "drawsSigma", "thresholds", "diagnosed", "offKernels"];

function nameOf({ index, count }: Shard): string {
  return count === 1 ? "a whole run" : `shard ${index}/${count}`;
}

/**
 * The stored run, set to go on to what is wanted now. With `keepLength`, as under `precision`,
 * it first finishes the stage that it was in.
 */
export function resumed({ name, run }: NamedRun, wanted: Run<UserTask>, keepLength = false): Run<UserTask> {
  const refuse = (why: string): InputError => new InputError(`${name} ${why}; it was left as it is`);
  const field = difference(run.task, wanted.task);
  if (field) {
    const meaning = field === "tilt" ? ", the push of importance sampling" : "";
    throw refuse(`belongs to another job, which differs in "${field}"${meaning}`);
  }
  if (difference(run.shard, wanted.shard))
    throw refuse(`holds ${nameOf(run.shard)}, not ${nameOf(wanted.shard)}`);

  const paths = keepLength ? Math.max(run.paths, wanted.paths) : wanted.paths;
  if ((run.finished.at(-1)?.[1] ?? 0) > shardPaths({ paths, shard: run.shard })) {
    throw refuse(
      `has gone past 'paths' ${paths}, and counts cannot be taken back; use 'paths' ${run.paths} or more`,
    );
  }
  return { ...run, paths };
}

/**
 * Adds shards up into the run that one process would have made. It holds one shard at a time.
 * Where their floors differ, as when some are of version 1 and have none, the highest hold for all.
 */
export function merged(shards: Iterable<NamedRun>): Run<UserTask> {
  const names = new Map<number, string>();
  let first: (Pick<NamedRun, "name"> & { shard: Shard }) | undefined;
  let whole: Run<UserTask> | undefined;

  for (const { name, run } of shards) {
    first ??= { name, shard: run.shard };
    whole ??= startRun(run.task, run.paths);
    const field = difference(whole.task, run.task) ?? difference(whole.paths, run.paths, "paths");
    if (field) {
      const advice = CHOSEN.includes(field)
        ? "; if an earlier release made one, make the other again with 'sameAs' and that file"
        : "";
      throw new InputError(`${name} does not match ${first.name}: their jobs differ in "${field}"${advice}`);
    }
    if (run.shard.count !== first.shard.count) {
      throw new InputError(
        `${name} (${nameOf(run.shard)}) does not match ${first.name} (${nameOf(first.shard)}): different splits may overlap`,
      );
    }
    const twin = names.get(run.shard.index);
    if (twin !== undefined) throw new InputError(`${name} overlaps ${twin}: both hold ${nameOf(run.shard)}`);
    if (!isComplete(run)) {
      throw new InputError(
        `${name} (${nameOf(run.shard)}) is unfinished, at ${pathsDone(run)} of ${shardPaths(run)} paths; run its command again`,
      );
    }

    names.set(run.shard.index, name);
    raiseFloors(whole, run.floors);
    addCounts(whole, run.counts);
    for (const contribution of run.contributions) credit(whole, contribution);
    whole.seconds += run.seconds;
  }
  if (!first || !whole) throw new InputError("there is nothing to merge");

  const missing = Array.from({ length: first.shard.count }, (_, index) => index + 1).filter(
    (index) => !names.has(index),
  );
  if (missing.length > 0) {
    throw new InputError(
      `${namedShards(missing)} of ${first.shard.count} ${missing.length === 1 ? "is" : "are"} missing`,
    );
  }
  return { ...whole, finished: [[0, whole.paths]] };
}

export function namedShards(indices: number[]): string {
  return `${indices.length === 1 ? "shard" : "shards"} ${spans(indices).join(", ")}`;
}

/** Ascending numbers with long runs shortened: 1, 2, 4-9. */
export function spans(numbers: number[]): string[] {
  const runs: number[][] = [];
  for (const number of numbers) {
    if (runs.at(-1)?.at(-1) === number - 1) runs.at(-1)?.push(number);
    else runs.push([number]);
  }
  return runs.flatMap((run) => (run.length > 3 ? [`${run[0]}-${run.at(-1)}`] : run.map(String)));
}
