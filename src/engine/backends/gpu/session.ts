import { Interrupter } from "../interrupter.ts";
import type { GpuAccess, ShaderFiles } from "../platform.ts";
import { chooseAdapter, describeAdapter } from "./adapter.ts";
import { firstLine, Pipelines } from "./pipelines.ts";

// The values of GPUBufferUsage, which under Node is no global.
export const USAGE = { MAP_READ: 1, COPY_SRC: 4, COPY_DST: 8, UNIFORM: 64, STORAGE: 128 } as const;
const MAP_MODE_READ = 1;

/** One device, with WebGPU's default limits. Its loss and its errors all surface in `wait`. */
export class Session {
  readonly device: GPUDevice;
  readonly pipelines: Pipelines;
  readonly adapter: string;
  readonly software: boolean;
  readonly #access: GpuAccess;
  readonly #interrupter = new Interrupter();

  static async open(files: ShaderFiles, access: GpuAccess, wanted?: string): Promise<Session> {
    // An adapter gives only one device, so a fresh device takes a fresh request.
    const adapter = await chooseAdapter(access, wanted);
    return new Session(files, access, adapter, await adapter.requestDevice());
  }

  private constructor(files: ShaderFiles, access: GpuAccess, adapter: GPUAdapter, device: GPUDevice) {
    this.device = device;
    this.pipelines = new Pipelines(device, files);
    ({ adapter: this.adapter, software: this.software } = describeAdapter(adapter));
    this.#access = access;
    device.lost.then(({ message }) =>
      this.#interrupter.fail(new Error(`the GPU device was lost: ${firstLine(message)}`)),
    );
    device.onuncapturederror = ({ error }) =>
      this.#interrupter.fail(new Error(`GPU error: ${firstLine(error.message)}`));
  }

  get failed(): boolean {
    return this.#interrupter.failed;
  }

  wait<T>(work: Promise<T>): Promise<T> {
    return this.#access.wait(this.#interrupter.race(work));
  }

  submit(record: (encoder: GPUCommandEncoder) => void): void {
    const encoder = this.device.createCommandEncoder();
    record(encoder);
    this.device.queue.submit([encoder.finish()]);
  }

  dispatch(pipeline: GPUComputePipeline, bindings: GPUBindGroup, workgroups: number, rows = 1): void {
    this.submit((encoder) => {
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindings);
      pass.dispatchWorkgroups(workgroups, rows);
      pass.end();
    });
  }

  /** Copies `source` into `into`, by way of a mappable buffer of the same size. */
  async read(source: GPUBuffer, staging: GPUBuffer, into: Uint32Array): Promise<void> {
    this.submit((encoder) => encoder.copyBufferToBuffer(source, 0, staging, 0, staging.size));
    await this.wait(staging.mapAsync(MAP_MODE_READ));
    into.set(new Uint32Array(staging.getMappedRange()));
    staging.unmap();
  }

  /** Lets queued work end first: Dawn can crash at exit with some still in flight. */
  async close(): Promise<void> {
    if (!this.failed) await this.wait(this.device.queue.onSubmittedWorkDone()).catch(() => {});
    this.#interrupter.fail(new Error("the GPU device was closed"));
    this.device.destroy();
  }
}
