// The stored form of a run; `docs/long-runs.md` describes it. Every later release must read it.
import * as v from "valibot";
import { InputError } from "../errors.ts";
import { STREAM_VERSION } from "../random/streams.ts";
import { countsLength, histogramsOf, MOST_COUNTS } from "../simulation/layout.ts";
import { count, finite, positiveCount, readStored } from "../storage/schema.ts";
import { seal } from "../storage/seal.ts";
import { pathsDone, type Run, shareOf, type UserTask } from "./run.ts";
import { taskSchema } from "./task-schema.ts";

const RUN_FORMAT = { format: "page-cusum run", version: 1 };

const storedRun = v.strictObject({
  stream: count,
  task: taskSchema,
  paths: positiveCount,
  shard: v.strictObject({ index: positiveCount, count: positiveCount }),
  finished: v.array(v.strictTuple([count, count])),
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

export function encodeRun({ counts, ...run }: Run<UserTask>): string {
  const histograms = histogramsOf(run.task.job, counts).map(encodeHistogram);
  return `${seal(RUN_FORMAT, { stream: STREAM_VERSION, ...run, histograms })}\n`;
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
  if (length > MOST_COUNTS) throw damaged("its job is too large");

  const run = { ...stored, counts: new Float64Array(length) };
  const edges = [...run.finished.flat(), shareOf(run)];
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
  return run;
}

/** The counts in order, between spaces. −n stands for n empty bins, and empty bins at the end are left out. */
function encodeHistogram(counts: Float64Array): string {
  const numbers: number[] = [];
  let empty = 0;
  for (const count of counts) {
    if (count > 0 && empty > 0) numbers.push(-empty);
    if (count > 0) numbers.push(count);
    empty = count > 0 ? 0 : empty + 1;
  }
  return numbers.join(" ");
}

/** Fills `counts` and gives their sum, or NaN if the text is no histogram of this size. */
function decodeHistogram(text: string, counts: Float64Array): number {
  let [bin, total] = [0, 0];
  for (const number of text === "" ? [] : text.split(" ").map(Number)) {
    if (!Number.isSafeInteger(number) || bin >= counts.length) return Number.NaN;
    if (number < 0) {
      bin -= number;
    } else {
      counts[bin++] = number;
      total += number;
    }
  }
  return total;
}
