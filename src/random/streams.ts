import { threefry, type Words } from "./threefry.ts";
import { exponentialPair, normalPair } from "./variates.ts";

/**
 * Names which numbers a seed stands for. Run files carry it. Raise it with any change to the
 * generator, the variates, a schedule or the histogram, since old and new counts would not add up.
 */
export const STREAM_VERSION = 1;

/** The last word of the counter. Each use of randomness has its own, so no two overlap. */
export const STREAMS = {
  POINT_STREAM: 0,
  SEGMENT_STREAM: 1,
  EXTREME_STREAM: 2,
  SCALE_STREAM: 3,
  STUDY_STREAM: 4,
  CALIBRATION_STREAM: 5,
  TILT_STREAM: 16,
} as const;

/** A whole number below 2⁵³ as its low and high 32-bit words. */
export function splitWords(value: number): [number, number] {
  return [value % 2 ** 32, Math.floor(value / 2 ** 32)];
}

/** One stream of one path. Nothing else decides its draws: not the batch, thread or back end. */
export interface StreamAddress {
  seed: number;
  path: number;
  stream: number;
}

export function* words({ seed, path, stream }: StreamAddress): Generator<number, never> {
  const key: Words = [...splitWords(seed), 0, 0];
  const [low, high] = splitWords(path);
  for (let call = 0; ; call++) yield* threefry([call, low, high, stream], key);
}

export function* normals(address: StreamAddress): Generator<number, never> {
  for (const stream = words(address); ; ) yield* normalPair(stream.next().value);
}

export function* exponentials(address: StreamAddress): Generator<number, never> {
  for (const stream = words(address); ; ) yield* exponentialPair(stream.next().value);
}
