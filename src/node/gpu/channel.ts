import type { ChildProcess } from "node:child_process";
import type { MessagePort } from "node:worker_threads";
import type { Endpoint } from "comlink";
import nodeEndpoint from "comlink/dist/esm/node-adapter.mjs";
import type { ShaderFiles } from "../../engine/backends/platform.ts";

/** What the child may ask of its parent. */
export interface CallerApi extends ShaderFiles {
  advance(lane: number, fraction: number): void;
}

/** Either end of a child process's channel, for Comlink. */
export function endpointOf(peer: ChildProcess | NodeJS.Process): Endpoint {
  const port = {
    // A message to a peer that has ended is dropped: its end is noticed elsewhere.
    postMessage: (message: object) => (peer as ChildProcess).send(message, () => {}),
    on: peer.on.bind(peer),
    off: peer.off.bind(peer),
  };
  return nodeEndpoint(port as unknown as MessagePort);
}

/** Each occupied bin, followed by its count. Most bins are empty, and the channel copies what it carries. */
export function occupiedBins(counts: Uint32Array): Uint32Array {
  // Memory that is never written is never paged in.
  const pairs = new Uint32Array(2 * counts.length);
  let next = 0;
  for (let bin = 0; bin < counts.length; bin++) {
    if (counts[bin] === 0) continue;
    pairs[next++] = bin;
    pairs[next++] = counts[bin];
  }
  return pairs.slice(0, next);
}
