// One 32-bit word gives two variates. Its upper 31 bits pick a point (i, i·A mod 2³¹) of a lattice
// that covers the unit square evenly, so both coordinates have 31 bits and reach far into the tails.
// Twins: `shaders/variates.wgsl` and `engine/backends/cpu/assembly/variates.ts`.

// A/2³¹ is near the golden ratio, with no partial quotient above 3: the lattice has no wide gaps.
const TWICE_A = 0x9e378b42;

/** −2 log u for u = (index + ½)/2³¹, which is never 0 or 1. */
function twiceExponential(index: number): number {
  return -2 * Math.log((index + 0.5) / 2 ** 31);
}

/** Two independent standard normals by Box–Muller, of size at most 6.66. */
export function normalPair(word: number): [number, number] {
  const index = word >>> 1;
  // The angle covers half a turn, and the word's lowest bit picks the half.
  const angle = (Math.imul(index, TWICE_A) / 2 ** 32) * Math.PI;
  const radius = Math.sqrt(twiceExponential(index)) * (word & 1 ? -1 : 1);
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
}

/** Two independent exponentials of mean 2. */
export function exponentialPair(word: number): [number, number] {
  const index = word >>> 1;
  return [twiceExponential(index), twiceExponential(Math.imul(index, TWICE_A) >>> 1)];
}
