// The stored form of a run; `docs/stored-files.md` describes it. Every later release must read it.
import * as v from "valibot";
import { type Piece, type StoredFormat, sealInPieces } from "../../base/envelope.ts";
import { InputError } from "../../base/errors.ts";
import { count, finite, positiveCount, readStored } from "../../base/stored.ts";
import { degreesOfFreedomOf } from "../../model/setting.ts";
import { STREAM_VERSION } from "../../random/streams.ts";
import type { Job } from "../jobs/job.ts";
import { countsLength, histogramsOf, MAX_COUNTS } from "../jobs/layout.ts";
import { decodeHistogram, encodeHistogram } from "./histogram-text.ts";
import { pathsDone, type Run, shardPaths, type UserTask } from "./run.ts";
import { taskSchema } from "./task-schema.ts";

const RUN_FORMAT: StoredFormat = {
  format: "page-cusum run",
  version: 3,
  migrations: {
    // Version 1 has whole histograms.
    1: (state) => ({ ...state, floors: null }),
    2: (state) => ({ ...state, task: taskOfVersion2(state.task as UserTask) }),
  },
};

/** Up to version 2, each path drew its own estimate of σ. */
function taskOfVersion2(task: UserTask): UserTask {
  if (
    task.command === "study" ||
    task.job.kind !== "functionals" ||
    degreesOfFreedomOf(task.job.setting) === null
  )
    return task;
  return { ...task, job: { ...task.job, drawsSigma: true } };
}

const storedRun = v.strictObject({
  stream: count,
  task: taskSchema,
  paths: positiveCount,
  shard: v.strictObject({ index: positiveCount, count: positiveCount }),
  finished: v.array(v.strictTuple([count, count])),
  floors: v.nullable(v.array(count)),
  contributions: v.array(
    v.strictObject({
      backend: v.picklist(["gpu", "cpu", "reference"]),
      adapter: v.nullable(v.string()),
      paths: count,
    }),
  ),
  seconds: finite,
  histograms: v.array(v.string()),
});

/** In pieces, since the garbage of whole copies, made every second, would swell a long run's memory. */
export function encodeRun({ counts, ...run }: Run<UserTask>): Iterable<Piece> {
  function* state(): Generator<Piece> {
    yield JSON.stringify({ stream: STREAM_VERSION, ...run, histograms: [] }).slice(0, -"]}".length);
    for (const [index, histogram] of histogramsOf(run.task.job, counts).entries()) {
      yield index === 0 ? '"' : ',"';
      yield* encodeHistogram(histogram);
      yield '"';
    }
    yield "]}";
  }
  return sealInPieces(RUN_FORMAT, state());
}

/** `name` is what messages call the file. */
export function decodeRun(text: string, name: string): Run<UserTask> {
  const { stream, histograms, ...stored } = readStored(text, RUN_FORMAT, storedRun, name);
  if (stream !== STREAM_VERSION) {
    throw new InputError(
      `${name} uses version ${stream} of the random stream; this page-cusum has ${STREAM_VERSION}`,
    );
  }
  const damaged = (what: string): InputError => new InputError(`${name} is damaged: ${what}`);
  const length = countsLength(stored.task.job);
  if (length > MAX_COUNTS) throw damaged("its job is too large");

  const run = { ...stored, counts: new Float64Array(length) };
  const edges = [...run.finished.flat(), shardPaths(run)];
  if (run.shard.index > run.shard.count || edges.some((edge, index) => edge > edges[index + 1])) {
    throw damaged("its finished paths overlap or lie outside its shard");
  }
  const done = pathsDone(run);
  const views = histogramsOf(run.task.job, run.counts);
  const addsUp =
    views.length === histograms.length &&
    views.every((view, index) => decodeHistogram(histograms[index], view) === done) &&
    run.contributions.reduce((total, each) => total + each.paths, 0) === done;
  if (!addsUp) throw damaged("its counts do not add up to its finished paths");
  if (run.floors !== null && !fitsFloors(run.task.job, views, run.floors)) {
    throw damaged("its floors do not fit its counts");
  }
  return run;
}

function fitsFloors(job: Job, histograms: Float64Array[], floors: number[]): boolean {
  const fits = (counts: Float64Array, floor: number): boolean =>
    floor < counts.length - 1 && counts.subarray(0, floor).every((count) => count === 0);
  return (
    job.kind === "functionals" &&
    floors.length === histograms.length &&
    histograms.every((counts, index) => fits(counts, floors[index]))
  );
}
