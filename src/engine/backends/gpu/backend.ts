import type { Job } from "../../jobs/job.ts";
import type { Program } from "../../programs/program.ts";
import { compilePrograms } from "../../programs/programs.ts";
import type { Backend, Lane } from "../backend.ts";
import { Memo } from "../memo.ts";
import type { GpuAccess, ShaderFiles } from "../platform.ts";
import { gpuCapacity, passLimits } from "./capacity.ts";
import { GpuLane } from "./lane.ts";
import { Session } from "./session.ts";

/** The WGSL kernels on one adapter. Its device and pipelines serve every job until a fault. */
export async function gpuBackend(files: ShaderFiles, access: GpuAccess, wanted?: string): Promise<Backend> {
  const openSession = (): Promise<Session> => Session.open(files, access, wanted);
  // The lanes of a run have one job. Its coefficients can take many megabytes, so no older job's are kept.
  const programs = new Memo<Program[]>(1);
  let current = openSession();

  async function openLane(job: Job): Promise<Lane> {
    // Chained, so that lanes which fail together get one fresh device between them.
    current = current.then((session) => (session.failed ? openSession() : session), openSession);
    const session = await current;
    const compiled = await programs.get(JSON.stringify(job), () => compilePrograms(job, passLimits(session)));
    // Compiling now keeps that time out of the measurements that size dispatches.
    const pipelines = compiled.flatMap(({ stages, constants }) =>
      stages.map((stage) => session.pipelines.get(stage.entry, constants)),
    );
    await session.wait(Promise.all(pipelines)).catch(async (error) => {
      await session.close();
      throw error;
    });
    return new GpuLane(session, job, compiled);
  }

  return { ...gpuCapacity(await current), openLane };
}
