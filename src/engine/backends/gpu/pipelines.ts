import { STREAMS } from "../../../random/streams.ts";
import * as LAYOUTS from "../../programs/layouts/index.ts";
import { type Constants, declarations } from "../../programs/struct.ts";
import type { ShaderFiles } from "../platform.ts";

export const WORKGROUP = 64;

const RANDOM = ["threefry", "variates"];
const SHARED = ["dispatch", ...RANDOM, "scores", "histogram"];
const TRAINING = [...SHARED, "replication", "fit", "training"];
const MONITORING = [...SHARED, "replication", "fit", "detectors", "study"];

/** The files in `shaders/` that make up the module of each entry point. */
const SOURCES: Record<string, string[]> = {
  sample: [...RANDOM, "sample"],
  scan: [...SHARED, "records", "tilt", "finish", "scan"],
  bridge: [...SHARED, "records", "tilt", "finish", "bridge"],
  multiscale: [...SHARED, "multiscale"],
  warmUp: TRAINING,
  fit: TRAINING,
  moments: TRAINING,
  project: TRAINING,
  monitor: MONITORING,
  censor: MONITORING,
  countPeaks: MONITORING,
};

// The value of GPUShaderStage.COMPUTE, and the bindings of `shaders/dispatch.wgsl`.
const COMPUTE = 4;
const BINDING_TYPES = ["uniform", "storage", "storage", "read-only-storage", "read-only-storage"] as const;

/** Compiles each entry point once for each set of constants. */
export class Pipelines {
  readonly bindings: GPUBindGroupLayout;
  readonly #device: GPUDevice;
  readonly #files: ShaderFiles;
  readonly #compiled = new Map<string, Promise<GPUComputePipeline>>();

  constructor(device: GPUDevice, files: ShaderFiles) {
    this.#device = device;
    this.#files = files;
    this.bindings = device.createBindGroupLayout({
      entries: BINDING_TYPES.map((type, binding) => ({ binding, visibility: COMPUTE, buffer: { type } })),
    });
  }

  /** With no `constants`, the entry point is not a stage and lays out its own bindings. */
  get(entry: string, constants?: Constants): Promise<GPUComputePipeline> {
    // Pipeline overrides cannot size an array, so the constants go in as text.
    const header = Object.entries({ WORKGROUP, ...STREAMS, ...constants })
      .map(([name, value]) => `const ${name} = ${typeof value === "number" ? `${value}u` : value};`)
      .join("\n");
    const key = `${entry}\n${header}`;
    const pipeline = this.#compiled.get(key) ?? this.#compile(entry, header, constants);
    this.#compiled.set(key, pipeline);
    return pipeline;
  }

  async #compile(entry: string, header: string, constants?: Constants): Promise<GPUComputePipeline> {
    const sources = await Promise.all(SOURCES[entry].map((name) => this.#files.loadShader(name)));
    const body = unroll(sources.join("\n"), constants ?? {});
    const code = [header, declarations(LAYOUTS, body), body].join("\n");
    const device = this.#device;
    try {
      device.pushErrorScope("validation");
      const module = device.createShaderModule({ label: entry, code });
      const fault = await device.popErrorScope();
      if (fault) throw fault;
      const layout = constants ? device.createPipelineLayout({ bindGroupLayouts: [this.bindings] }) : "auto";
      return await device.createComputePipelineAsync({ layout, compute: { module, entryPoint: entry } });
    } catch (error) {
      throw new Error(`the ${entry} kernel did not compile: ${firstLine((error as GPUError).message)}`);
    }
  }
}

const LOOP_HEAD = String.raw`^( *)for \(var (\w+) = 0u; \2 < (\w+); \2\+\+\) \{`;
/** The mark ends the loop's only line, or its first. */
const MARKED_LOOP = new RegExp(
  String.raw`${LOOP_HEAD}(?:(.*)\} // unrolled$| // unrolled$([^]*?)^\1\}$)`,
  "gm",
);

/** Writes out the loops that are marked `// unrolled`. Left rolled, one would push the array that it indexes out of registers. */
function unroll(code: string, constants: Constants): string {
  return code.replace(MARKED_LOOP, (_, _indent, index, count, line, lines) => {
    const body = line ?? unroll(lines, constants);
    const turns = Array.from(
      { length: Number(constants[count]) },
      (_, turn) => `{ let ${index} = ${turn}u;${body}}`,
    );
    return turns.join("\n");
  });
}

/** WebGPU's messages give the cause first, and then pages of context. */
export function firstLine(message: string): string {
  return message.trim().split("\n")[0];
}
