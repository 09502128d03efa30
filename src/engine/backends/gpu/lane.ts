import { splitWords } from "../../../random/streams.ts";
import type { Batch, Job } from "../../jobs/job.ts";
import { countsLength } from "../../jobs/layout.ts";
import { Dispatch } from "../../programs/layouts/dispatch.ts";
import { BLOCK, type Program, roundUp, type Stage, totalSteps, windowCost } from "../../programs/program.ts";
import { pack, wordsOf } from "../../programs/struct.ts";
import type { Lane } from "../backend.ts";
import { addDiagnostics } from "../diagnosed.ts";
import { Pacer } from "./pacer.ts";
import { WORKGROUP } from "./pipelines.ts";
import { type Session, USAGE } from "./session.ts";

/** Threads in flight. The largest cards hold about 350,000 threads; a software adapter wants its cache. */
const WAVE = { hardware: 2 ** 19, software: 2 ** 14 };

/** WebGPU's default limit on a storage binding. */
const MAX_BINDING_BYTES = 2 ** 27;

/** lavapipe ends all loops, in silence, after 65,535 iterations in one invocation. */
const MAX_LOOPS = 60_000;

/** The most steps that one dispatch of a stage may take. */
function longestWindow(stage: Stage): number {
  return Math.min(stage.steps, BLOCK * Math.max(Math.floor(MAX_LOOPS / stage.loopsPerStep / BLOCK), 1));
}

/** Scattered paths still come a few together, so that a thread which disturbs its neighbour shows. */
const TOGETHER = 4;

/** The threads that run a wave. With a `period`, only the first `together` of every so many have a path. */
interface Seating {
  threads: number;
  period: number;
  together: number;
}

function seatWave({ paths, scattered }: Batch, maxThreads: number): Seating {
  const gaps = Math.ceil(paths / TOGETHER) - 1;
  // Odd, so that the paths fall on every place in a workgroup.
  const period = (Math.floor((maxThreads - TOGETHER) / gaps) - 1) | 1;
  if (!scattered || period <= TOGETHER) return { threads: paths, period: 0, together: 0 };
  return { threads: paths + gaps * (period - TOGETHER), period, together: TOGETHER };
}

/** One set of buffers. While one lane reads its counts back, the other keeps the queue fed. */
export class GpuLane implements Lane {
  readonly #session: Session;
  readonly #job: Job;
  readonly #programs: Program[];
  readonly #threads: number;
  readonly #buffers: Record<"dispatch" | "states" | "counts" | "rows" | "parameters" | "staging", GPUBuffer>;
  readonly #bindings: GPUBindGroup;
  readonly #counts: Uint32Array;
  readonly #pacer = new Pacer();
  #isFirstBatch = true;

  constructor(session: Session, job: Job, programs: Program[]) {
    this.#session = session;
    this.#job = job;
    this.#programs = programs;
    this.#counts = new Uint32Array(countsLength(job));

    const stateWords = Math.max(...programs.map((program) => program.stateWords));
    const stages = programs.flatMap((program) => program.stages);
    const wave = session.software ? WAVE.software : WAVE.hardware;
    this.#threads = Math.min(wave, Math.floor(MAX_BINDING_BYTES / 4 / stateWords));

    const buffer = (words: number, usage: number): GPUBuffer =>
      // A binding must hold at least one element of any array that a shader declares in it.
      session.device.createBuffer({ size: 4 * Math.max(Math.ceil(words), 4), usage: usage | USAGE.COPY_DST });
    this.#buffers = {
      dispatch: buffer(wordsOf(Dispatch, {}), USAGE.UNIFORM),
      states: buffer(this.#threads * stateWords, USAGE.STORAGE),
      counts: buffer(this.#counts.length, USAGE.STORAGE | USAGE.COPY_SRC),
      rows: buffer(Math.max(...stages.map((stage) => longestWindow(stage) * stage.rowLength)), USAGE.STORAGE),
      parameters: buffer(Math.max(...programs.map((program) => program.parameters.length)), USAGE.STORAGE),
      staging: session.device.createBuffer({
        size: this.#counts.byteLength,
        usage: USAGE.MAP_READ | USAGE.COPY_DST,
      }),
    };
    const { staging: _, ...bound } = this.#buffers;
    this.#bindings = session.device.createBindGroup({
      layout: session.pipelines.bindings,
      entries: Object.values(bound).map((buffer, binding) => ({ binding, resource: { buffer } })),
    });
  }

  async run(batch: Batch, signal: AbortSignal, onAdvance?: (fraction: number) => void): Promise<Uint32Array> {
    const { counts, parameters, staging } = this.#buffers;
    this.#session.submit((encoder) => encoder.clearBuffer(counts));
    const stages = this.#programs.flatMap((program) => program.stages);
    const wholeWork =
      batch.paths * stages.reduce((total, stage) => total + windowCost(stage, 0, stage.steps), 0);

    let queued = 0;
    for (const program of this.#programs) {
      this.#write(parameters, program.parameters);
      // Kernels work out thread × stride in 32 bits.
      const maxWave = Math.floor(Math.min(this.#threads / program.designs, 2 ** 32 / batch.stride));
      const size = Math.ceil(batch.paths / Math.ceil(batch.paths / maxWave));
      for (let done = 0; done < batch.paths; done += size) {
        const wave = {
          ...batch,
          first: batch.first + done * batch.stride,
          paths: Math.min(size, batch.paths - done),
        };
        for await (const { work, pacer } of this.#dispatches(program, wave, seatWave(wave, maxWave))) {
          queued += work;
          if (!pacer.add(work, performance.now())) continue;
          await this.#session.wait(this.#session.device.queue.onSubmittedWorkDone());
          pacer.drained(performance.now());
          signal.throwIfAborted();
          onAdvance?.(queued / wholeWork);
        }
      }
    }
    await this.#session.read(counts, staging, this.#counts);
    this.#pacer.drained(performance.now());
    this.#isFirstBatch = false;
    await addDiagnostics(this.#job, batch, this.#counts);
    return this.#counts;
  }

  async close(afterFault: boolean): Promise<void> {
    if (afterFault) await this.#session.close();
    else for (const buffer of Object.values(this.#buffers)) buffer.destroy();
  }

  /** Submits the dispatches of one wave, pausing after each. */
  async *#dispatches(
    program: Program,
    wave: Batch,
    { threads, period, together }: Seating,
  ): AsyncGenerator<{ work: number; pacer: Pacer }> {
    const session = this.#session;
    const { dispatch, states, rows } = this.#buffers;
    session.submit((encoder) =>
      encoder.clearBuffer(states, 0, 4 * program.stateWords * program.designs * threads),
    );

    for (const stage of program.stages) {
      const pipeline = await session.pipelines.get(stage.entry, program.constants);
      // Paths that have ended cost nothing, so such a stage's speed says nothing of any other wave's.
      const pacer = stage.mayEndEarly ? this.#pacer.fork() : this.#pacer;
      // The check of an adapter runs one small batch, and must see paths carried from dispatch to dispatch.
      const window = Math.min(
        longestWindow(stage),
        this.#isFirstBatch ? roundUp(stage.steps / 2, BLOCK) : Infinity,
      );
      for (let firstStep = 0; firstStep < stage.steps; ) {
        const affordable =
          BLOCK * Math.ceil(pacer.budget / (wave.paths * windowCost(stage, firstStep, 1) * BLOCK));
        const steps = Math.min(affordable, window, stage.steps - firstStep);
        const place = {
          seed: splitWords(this.#job.seed),
          firstPath: splitWords(wave.first),
          firstStep,
          steps,
        };
        const task = { firstCount: program.firstCount, bins: program.bins, totalSteps: totalSteps(program) };
        const told = { ...place, ...task, stride: wave.stride, paths: threads, period, together };
        this.#write(dispatch, Uint32Array.from(pack(Dispatch, {}, told)));
        this.#write(rows, stage.rows(firstStep, steps));
        session.dispatch(pipeline, this.#bindings, Math.ceil(threads / WORKGROUP), program.designs);
        yield { work: wave.paths * windowCost(stage, firstStep, steps), pacer };
        firstStep += steps;
      }
    }
  }

  #write(buffer: GPUBuffer, data: Float32Array | Uint32Array): void {
    if (data.length > 0)
      this.#session.device.queue.writeBuffer(buffer, 0, data as GPUAllowSharedBufferSource);
  }
}
