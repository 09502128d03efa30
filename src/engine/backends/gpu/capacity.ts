import type { PassLimits } from "../../programs/program.ts";
import type { Backend } from "../backend.ts";
import type { AdapterInfo } from "../platform.ts";

/**
 * The smallest batch has `full` paths, which fill the device. Where paths are so long that those would
 * take more than `steps` steps, about a second's work, it shrinks so that checkpoints stay close together;
 * but never below `min` paths, where too much of the device would stand idle.
 */
const BATCHES = {
  hardware: { full: 2 ** 17, steps: 2 ** 35, min: 2 ** 14 },
  software: { full: 2 ** 10, steps: 2 ** 27, min: 2 ** 7 },
};

export function passLimits({ software }: AdapterInfo): PassLimits {
  return {
    // More would cost registers, and so threads in flight, and take long to compile.
    records: 24,
    // A study's default 10,000 replications leave most of a card idle, so its designs share a dispatch.
    // They fill a software adapter, which reads one design's thresholds faster than it picks among several.
    designs: software ? 1 : 16,
    holdsTraining: false,
  };
}

/** All of a GPU back end that follows from its adapter. */
export function gpuCapacity({ adapter, software }: AdapterInfo): Omit<Backend, "openLane"> {
  const { full, steps, min } = software ? BATCHES.software : BATCHES.hardware;
  return {
    name: "gpu",
    adapter,
    // While one lane reads its counts back, the other keeps the queue fed.
    lanes: 2,
    // A power of two, and so whole workgroups.
    minBatch: (stepsPerPath) =>
      Math.min(Math.max(2 ** Math.floor(Math.log2(steps / stepsPerPath)), min), full),
  };
}
