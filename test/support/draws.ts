// Reaches into the tuned generators, which the product only ever runs inside a kernel.

import { Session } from "../../src/engine/backends/gpu/session.ts";
import { openDawn } from "../../src/node/gpu/dawn.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { splitWords } from "../../src/random/streams.ts";
import { drawSamples, SAMPLE } from "./samples.ts";

export interface Draws {
  words: Uint32Array;
  normals: Float32Array;
  exponentials: Float32Array;
}

export interface Generator {
  /** `calls` calls whose counters run on from `counter`, on each of four lanes that differ in word 1. */
  draw(counter: number[], key: number[], calls: number): Promise<Draws[]>;
  close(): Promise<void>;
}

export function streamOf(seed: number, path: number, call = 0): [number[], number[]] {
  return [
    [call, ...splitWords(path), 0],
    [...splitWords(seed), 0, 0],
  ];
}

const LANES = [0, 1, 2, 3];

function emptyDraws(calls: number) {
  return LANES.map(() => ({
    words: new Uint32Array(4 * calls),
    normals: new Float32Array(8 * calls),
    exponentials: new Float32Array(8 * calls),
  }));
}

async function wasmGenerator(): Promise<Generator> {
  // biome-ignore lint/suspicious/noExplicitAny: the module's exports have no types
  const wasm: any = (await WebAssembly.instantiate(await nodePlatform.compileKernels())).exports;
  wasm.memory.grow(256);
  const [words, floats] = [new Uint32Array(wasm.memory.buffer), new Float32Array(wasm.memory.buffer)];
  const [source, target] = [2 ** 20, 2 ** 23];
  return {
    async draw(counter, key, calls) {
      const draws = emptyDraws(calls);
      const collect = (name: keyof Draws, from: Uint32Array | Float32Array, address: number) => {
        for (const lane of LANES) {
          const into = draws[lane][name];
          for (let n = 0; n < into.length; n++) into[n] = from[address / 4 + 4 * n + lane];
        }
      };
      wasm.setKey(...key);
      words.set(
        [1, 2, 3].flatMap((word) => LANES.map((lane) => counter[word] + (word === 1 ? lane : 0))),
        wasm.counter.value / 4,
      );
      wasm.fillWords(source, counter[0], calls);
      collect("words", words, source);
      wasm.fillNormals(target, source, 4 * calls);
      collect("normals", floats, target);
      wasm.fillExponentials(target, source, 4 * calls);
      collect("exponentials", floats, target);
      return draws;
    },
    close: async () => {},
  };
}

async function wgslGenerator(): Promise<Generator> {
  const session = await Session.open(nodePlatform, await openDawn());
  return {
    async draw(counter, key, calls) {
      const samples = new Uint32Array(4 * calls * SAMPLE.length);
      const floats = new Float32Array(samples.buffer);
      const eachSample = (visit: (lane: number, call: number, at: number) => void) => {
        for (const lane of LANES) {
          for (let call = 0; call < calls; call++) visit(lane, call, (lane * calls + call) * SAMPLE.length);
        }
      };
      const input = Uint32Array.from([...counter, ...key]);
      eachSample((lane, call, at) => {
        samples.set(input, at);
        samples[at] += call;
        samples[at + 1] += lane;
      });
      await drawSamples(session, samples);
      const draws = emptyDraws(calls);
      eachSample((lane, call, at) => {
        for (let n = 0; n < 8; n++) {
          if (n < 4) draws[lane].words[4 * call + n] = samples[at + SAMPLE.words + n];
          draws[lane].normals[8 * call + n] = floats[at + SAMPLE.normals + n];
          draws[lane].exponentials[8 * call + n] = floats[at + SAMPLE.exponentials + n];
        }
      });
      return draws;
    },
    close: () => session.close(),
  };
}

export function generatorOf(backend: "cpu" | "gpu") {
  return backend === "cpu" ? wasmGenerator() : wgslGenerator();
}
