import { threefry, type Words } from "../../../random/threefry.ts";
import { exponentialPair, normalPair } from "../../../random/variates.ts";
import { WORKGROUP } from "./pipelines.ts";
import { type Session, USAGE } from "./session.ts";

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

const CHECKED_SAMPLES = 128;
const TOLERANCE = 1e-4;

/** Throws unless the device draws what the host does. */
export async function checkKnownAnswers(session: Session): Promise<void> {
  const samples = new Uint32Array(CHECKED_SAMPLES * SAMPLE.length);
  const floats = new Float32Array(samples.buffer);
  const inputs = Array.from({ length: CHECKED_SAMPLES }, (_, index): [Words, Words] => [
    threefry([index, 0, 0, 0], [0, 0, 0, 0]),
    threefry([index, 1, 0, 0], [0, 0, 0, 0]),
  ]);
  for (const [index, input] of inputs.entries()) samples.set(input.flat(), index * SAMPLE.length);
  await drawSamples(session, samples);

  for (const [index, input] of inputs.entries()) {
    const start = index * SAMPLE.length;
    const words = threefry(...input);
    const variates = [...words.flatMap(normalPair), ...words.flatMap(exponentialPair)];
    const right =
      words.every((word, n) => word === samples[start + SAMPLE.words + n]) &&
      variates.every((value, n) => Math.abs(value - floats[start + SAMPLE.normals + n]) < TOLERANCE);
    if (!right) throw new Error("it gave wrong numbers in the known-answer check");
  }
}
