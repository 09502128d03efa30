import { STREAMS, splitWords } from "../../../random/streams.ts";
import type { Batch, Job } from "../../jobs/job.ts";
import { countsLength } from "../../jobs/layout.ts";
import { type Program, roundUp, type Stage, totalSteps } from "../../programs/program.ts";
import { compilePrograms } from "../../programs/programs.ts";

const PAGE_BYTES = 65536;
const LANES = 4;

/** A wave's states then still fit the second-level cache. Threads are already busy with one design. */
const LIMITS = { records: 72, designs: 1, holdsTraining: true };

/** Runs a job's programs on one instance of the WebAssembly kernels. */
export class Executor {
  readonly #exports: WebAssembly.Exports;
  readonly #programs: Program[];
  readonly #window: number;
  readonly #wave: number;
  readonly #states: Float32Array;
  readonly #rows: Float32Array;
  readonly #parameters: Float32Array;
  readonly #counts: Uint32Array;

  static async create(module: WebAssembly.Module, job: Job): Promise<Executor> {
    return new Executor(new WebAssembly.Instance(module), job, await compilePrograms(job, LIMITS));
  }

  private constructor({ exports }: WebAssembly.Instance, job: Job, programs: Program[]) {
    this.#exports = exports;
    this.#programs = programs;
    this.#window = this.#global("WINDOW").value;
    this.#wave = this.#global("WAVE").value;

    const largest = (words: (program: Program) => number): number =>
      roundUp(Math.max(...programs.map(words)), LANES);
    const sizes = [
      largest((program) => program.stateWords * this.#wave),
      largest((program) =>
        Math.max(...program.stages.map((stage) => stage.rowLength * this.#windowOf(stage))),
      ),
      largest((program) => program.parameters.length),
      countsLength(job),
      largest((program) => program.scratchWords ?? 0),
    ];
    const addresses = [roundUp(this.#global("heapBase").value, 64)];
    for (const [index, words] of sizes.entries()) addresses.push(roundUp(addresses[index] + 4 * words, 64));
    const [states, rows, parameters, counts, scratch, end] = addresses;

    const memory = exports.memory as WebAssembly.Memory;
    memory.grow(Math.ceil(end / PAGE_BYTES));
    this.#states = new Float32Array(memory.buffer, states, sizes[0]);
    this.#rows = new Float32Array(memory.buffer, rows, sizes[1]);
    this.#parameters = new Float32Array(memory.buffer, parameters, sizes[2]);
    this.#counts = new Uint32Array(memory.buffer, counts, sizes[3]);

    const [seedLow, seedHigh] = splitWords(job.seed);
    this.#set({ ...STREAMS, states, rows, parameters, scratch, seedLow, seedHigh });
    this.#call("useSeed");
  }

  /** The counts of one batch. They are overwritten by the next. */
  run(batch: Batch): Uint32Array {
    this.#counts.fill(0);
    return this.add(batch);
  }

  /** The counts so far, with those of one more batch. */
  add({ first, stride, paths }: Batch): Uint32Array {
    for (const program of this.#programs) {
      const { constants, stateWords, bins } = program;
      const counts = this.#counts.byteOffset + 4 * program.firstCount;
      this.#parameters.set(program.parameters);
      this.#set({ ...constants, stateWords, bins, stride, counts, totalSteps: totalSteps(program) });
      this.#call("layOut");
      for (let done = 0; done < paths; done += this.#wave) {
        this.#runWave(program, first + done * stride, Math.min(this.#wave, paths - done));
      }
    }
    return this.#counts;
  }

  #runWave(program: Program, firstPath: number, paths: number): void {
    this.#states.fill(0, 0, program.stateWords * roundUp(paths, LANES));
    this.#set({ firstPath, paths });
    for (const stage of program.stages) {
      const window = this.#windowOf(stage);
      for (let firstStep = 0; firstStep < stage.steps; firstStep += window) {
        const steps = Math.min(window, stage.steps - firstStep);
        this.#rows.set(stage.rows(firstStep, steps));
        this.#set({ firstStep, steps });
        this.#call(stage.entry);
      }
    }
  }

  #windowOf(stage: Stage): number {
    return stage.cpuWindow ?? this.#window;
  }

  #global(name: string): WebAssembly.Global {
    return this.#exports[name] as WebAssembly.Global;
  }

  #set(values: Record<string, number | boolean>): void {
    for (const name in values) this.#global(name).value = Number(values[name]);
  }

  #call(entry: string): void {
    (this.#exports[entry] as () => void)();
  }
}
