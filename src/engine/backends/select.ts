import { InputError, messageOf } from "../../base/errors.ts";
import type { Job } from "../jobs/job.ts";
import { countsLength, stepsPerPath } from "../jobs/layout.ts";
import { buildSchedule } from "../jobs/schedule.ts";
import { whyNoGpu } from "../jobs/study.ts";
import type { Backend, MachineChoice } from "./backend.ts";
import { cpuBackend, MIN_CPU_BATCH } from "./cpu/backend.ts";
import { ThreadPool } from "./cpu/pool.ts";
import { onlySoftware } from "./gpu/adapter.ts";
import type { GpuProbe, Platform } from "./platform.ts";

const DRIVER_ADVICE =
  "On Linux install a Vulkan driver (Mesa 25 or later, or the vendor's), elsewhere update the graphics driver";

/**
 * What one thread does, in scan steps, in about the second that it takes to load a driver, compile the
 * kernels and check them. It is a count and not a timing, so that one command always takes one back end.
 */
const STEPS_BEFORE_A_GPU_STARTS = 1e9;

/** Started during the probe. The check needs one, and dozens would slow the probe and mostly go to waste. */
const MAX_THREADS_DURING_PROBE = 4;

/** Threads started ahead hold no counts yet, but the run may refuse them; this many counts in all it never does. */
const MAX_PREPARED_COUNTS = 2 ** 28;

export interface Workload {
  job: Job;
  paths: number;
}

export function noGpuError(obstacle: string): InputError {
  return new InputError(
    `this study runs on the CPU, which contradicts 'backend: gpu' and 'adapter': ${obstacle}`,
  );
}

/** Opens the chosen back end. Only what is used gets loaded. */
export async function openBackend(
  platform: Platform,
  { choice, threads, adapter }: MachineChoice,
  workload: Workload,
  onNotice: (message: string) => void,
): Promise<Backend> {
  if (choice === "reference") return (await import("./reference/backend.ts")).referenceBackend();

  const pool = ThreadPool.of(platform);
  const useful = Math.min(
    threads,
    Math.ceil(workload.paths / MIN_CPU_BATCH),
    Math.floor(MAX_PREPARED_COUNTS / countsLength(workload.job)),
  );
  const cpu = (): Backend => {
    pool.prepare(useful);
    return cpuBackend(platform, threads);
  };
  const obstacle = workload.job.kind === "study" ? whyNoGpu(workload.job) : null;
  if (choice === "gpu" && obstacle) throw noGpuError(obstacle);
  if (choice === "cpu" || obstacle) return cpu();
  if (choice === "auto" && scanSteps(workload) <= STEPS_BEFORE_A_GPU_STARTS * threads) {
    return { ...cpu(), provisional: true };
  }

  const probing = platform.probeGpu(adapter);
  pool.prepare(choice === "auto" ? Math.min(useful, MAX_THREADS_DURING_PROBE) : 1);
  const probe = await probing;
  const passedOver = choice === "auto" && probe.adapter !== null && probe.software;
  const found = passedOver
    ? onlySoftware(probe.adapter)
    : await openChecked(platform, probe, adapter, workload.paths);
  if (typeof found !== "string") return found;
  if (choice === "gpu")
    throw new Error(`no usable GPU: ${found}. ${gpuAdvice(probe)}; or use 'backend: cpu'`);
  onNotice(`using the CPU: ${found}${probe.adapter === null && probe.advice ? `. ${probe.advice}` : ""}`);
  return cpu();
}

/** A GPU back end that checks each job's kernels before it runs `paths` of them, or the reason why there is none. */
export async function openChecked(
  platform: Platform,
  probe: GpuProbe,
  adapter: string | undefined,
  paths: number,
): Promise<Backend | string> {
  if (probe.adapter === null) return probe.reason;
  try {
    const [gpu, { withCheck }] = await Promise.all([platform.openGpu(adapter), import("./check/check.ts")]);
    return withCheck(platform, gpu, paths);
  } catch (error) {
    return `${probe.adapter} failed: ${messageOf(error)}`;
  }
}

export function gpuAdvice(probe: GpuProbe): string {
  return (probe.adapter === null && probe.advice) || DRIVER_ADVICE;
}

/** The work in steps of the scan. A bridge segment and a row of a study each take about as long as this many. */
const LONG_STEP = 6;

function scanSteps({ job, paths }: Workload): number {
  if (job.kind !== "functionals") return paths * stepsPerPath(job) * LONG_STEP;
  const { points, knots } = buildSchedule(job);
  // Weighing the records of this many histograms takes about as long as drawing the path.
  const weighing = Math.max((job.gammas.length * job.functionals.length) / 12, 1);
  return paths * (points + knots.length * LONG_STEP) * weighing;
}
