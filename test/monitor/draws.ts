import { normals } from "../../src/random/streams.ts";

/** Seeded standard normals. */
export function noise(length, path = 0) {
  const draws = normals({ seed: 13, path, stream: 77 });
  return Array.from({ length }, () => draws.next().value);
}

export function autoregression(length, phi, path = 0) {
  let value = 0;
  return noise(length, path).map((z) => {
    value = phi * value + z;
    return value;
  });
}
