import { WORKGROUP } from "../../src/engine/backends/gpu/pipelines.ts";
import { type Session, USAGE } from "../../src/engine/backends/gpu/session.ts";

// The layout of `Sample` in `shaders/sample.wgsl`, in words.
export const SAMPLE = { counter: 0, key: 4, words: 8, normals: 12, exponentials: 20, length: 28 } as const;

/** Fills in the words and variates of samples whose counters and keys are set. */
export async function drawSamples(session: Session, samples: Uint32Array<ArrayBuffer>): Promise<void> {
  const { device } = session;
  const size = samples.byteLength;
  const buffer = device.createBuffer({ size, usage: USAGE.STORAGE | USAGE.COPY_DST | USAGE.COPY_SRC });
  const staging = device.createBuffer({ size, usage: USAGE.MAP_READ | USAGE.COPY_DST });
  const pipeline = await session.wait(session.pipelines.get("sample"));
  const entries = [{ binding: 0, resource: { buffer } }];
  const bindings = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  device.queue.writeBuffer(buffer, 0, samples);
  session.dispatch(pipeline, bindings, Math.ceil(samples.length / SAMPLE.length / WORKGROUP));
  await session.read(buffer, staging, samples);
  buffer.destroy();
  staging.destroy();
}
