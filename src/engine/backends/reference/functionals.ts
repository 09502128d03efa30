import { degreesOfFreedomOf } from "../../../model/setting.ts";
import type { ScoreTransform } from "../../../random/knots.ts";
import { sigmaRatio } from "../../../random/sigma-ratio.ts";
import { normals, STREAMS } from "../../../random/streams.ts";
import { binOf } from "../../jobs/histogram.ts";
import type { FunctionalJob } from "../../jobs/job.ts";
import { countedFunctionals, functionalBins, unitOf } from "../../jobs/layout.ts";
import { buildSchedule, type Schedule } from "../../jobs/schedule.ts";
import { crossSegments } from "./bridge.ts";
import { scanPoints } from "./scan.ts";
import { startWalk, supremum } from "./walk.ts";

function ratioTransform({ setting }: FunctionalJob): ScoreTransform {
  const degreesOfFreedom = degreesOfFreedomOf(setting);
  return degreesOfFreedom === null ? () => 1 : sigmaRatio(degreesOfFreedom);
}

/** The functionals of one path: for each γ, one value for each counted functional. */
export function pathValues(
  job: FunctionalJob,
  schedule: Schedule,
  path: number,
  toRatio = ratioTransform(job),
): number[][] {
  const { seed, gammas } = job;
  const walk = startWalk(job.functionals, gammas);
  scanPoints(walk, schedule, seed, path);
  crossSegments(walk, schedule, seed, path);

  const score = normals({ seed, path, stream: STREAMS.SCALE_STREAM }).next().value;
  const ratio = toRatio(score);
  return gammas.map((_, index) => countedFunctionals(job).map((name) => ratio * supremum(walk, name, index)));
}

/** For a path, the bin that it adds to in each histogram. */
export function functionalBinner(job: FunctionalJob): (path: number) => number[] {
  const schedule = buildSchedule(job);
  const bins = functionalBins(job);
  const toRatio = ratioTransform(job);
  return (path) =>
    pathValues(job, schedule, path, toRatio).flatMap((values, index) =>
      values.map((value) => binOf(value / unitOf(schedule.endTime, job.gammas[index]), bins)),
    );
}
