export type Words = [number, number, number, number];

// Salmon, Moraes, Dror and Shaw (2011) found no statistical flaw from 12 rounds on.
export const ROUNDS = 13;
const KEY_PARITY = 0x1bd11bda;
export const ROTATIONS = [10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20];

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/**
 * Threefry4x32-13: four random 32-bit words as a pure function of a counter and a key.
 * Twins: `shaders/threefry.wgsl` and `engine/backends/cpu/assembly/threefry.ts`.
 */
export function threefry(counter: Readonly<Words>, key: Readonly<Words>): Words {
  const keys = [key[0], key[1], key[2], key[3], key[0] ^ key[1] ^ key[2] ^ key[3] ^ KEY_PARITY];
  const x = counter.map((word, index) => (word + key[index]) | 0);
  const mix = (sum: number, other: number, bits: number): void => {
    x[sum] = (x[sum] + x[other]) | 0;
    x[other] = rotateLeft(x[other], bits) ^ x[sum];
  };

  for (let round = 0; round < ROUNDS; round++) {
    const even = round % 2 === 0;
    mix(0, even ? 1 : 3, ROTATIONS[2 * (round % 8)]);
    mix(2, even ? 3 : 1, ROTATIONS[2 * (round % 8) + 1]);
    if (round % 4 === 3) {
      const injection = (round + 1) / 4;
      for (let index = 0; index < 4; index++) x[index] = (x[index] + keys[(injection + index) % 5]) | 0;
      x[3] = (x[3] + injection) | 0;
    }
  }
  return [x[0] >>> 0, x[1] >>> 0, x[2] >>> 0, x[3] >>> 0];
}
