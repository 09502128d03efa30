import { struct } from "../struct.ts";

/** What every WGSL kernel is told. The WebAssembly kernels have globals of the same names. */
export const Dispatch = struct({
  seed: "vec2u",
  /** Low word, then high: path numbers need more than 32 bits. */
  firstPath: "vec2u",
  stride: "u32",
  /** The threads of each design, which is one for each path unless they are scattered. */
  paths: "u32",
  /** If not 0, paths are scattered: of every `period` threads only the first `together` have one. */
  period: "u32",
  together: "u32",
  firstStep: "u32",
  steps: "u32",
  firstCount: "u32",
  bins: "u32",
  totalSteps: "u32",
});
