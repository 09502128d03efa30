import { struct } from "../struct.ts";

/** What every WGSL kernel is told. The WebAssembly kernels have globals of the same names. */
export const Dispatch = struct({
  seed: "vec2u",
  /** Low word, then high: path numbers need more than 32 bits. */
  firstPath: "vec2u",
  stride: "u32",
  paths: "u32",
  firstStep: "u32",
  steps: "u32",
  firstCount: "u32",
  bins: "u32",
  totalSteps: "u32",
});
