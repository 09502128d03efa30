import type { Job } from "../../jobs/job.ts";
import type { Program } from "../../programs/program.ts";
import { compilePrograms } from "../../programs/programs.ts";
import type { Backend, Lane } from "../backend.ts";
import type { Platform } from "../platform.ts";
import { checkKnownAnswers } from "./known-answers.ts";
import { GpuLane } from "./lane.ts";
import { Session } from "./session.ts";

/** A batch should fill the device, but with very long paths must shrink, or checkpoints would be far apart. */
function minBatch(stepsPerPath: number, software: boolean): number {
  // As powers of two.
  const [least, full, steps] = software ? [7, 10, 27] : [14, 17, 35];
  return 2 ** Math.min(Math.max(steps - Math.ceil(Math.log2(stepsPerPath)), least), full);
}

/** More would cost registers, and so threads in flight, and take long to compile. */
const MAX_RECORDS = 18;

/** The WGSL kernels on whatever adapter the platform gives. Throws if it cannot be trusted. */
export async function gpuBackend(platform: Platform): Promise<Backend> {
  const access = await platform.openGpu();
  const programs = new WeakMap<Job, Promise<Program[]>>();

  async function trustedSession(): Promise<Session> {
    const session = await Session.open(platform, access);
    try {
      await checkKnownAnswers(session);
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  let current = trustedSession();
  const { adapter, software } = await current;

  async function openLane(job: Job): Promise<Lane> {
    // Chained, so that lanes which fail together share one fresh device.
    current = current.then((session) => (session.failed ? trustedSession() : session), trustedSession);
    const session = await current;
    const compiled = programs.get(job) ?? compilePrograms(job, MAX_RECORDS);
    programs.set(job, compiled);
    // Compiling now keeps that time out of the measurements that size dispatches.
    for (const { stages, constants } of await compiled) {
      await session.wait(Promise.all(stages.map((stage) => session.pipelines.get(stage.entry, constants))));
    }
    return new GpuLane(session, job, await compiled);
  }

  return {
    name: "gpu",
    adapter,
    lanes: 2,
    minBatch: (steps) => minBatch(steps, software),
    openLane,
    close: () => current.then((session) => session.close()).catch(() => {}),
  };
}
