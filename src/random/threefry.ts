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
  let a = (counter[0] + key[0]) | 0;
  let b = (counter[1] + key[1]) | 0;
  let c = (counter[2] + key[2]) | 0;
  let d = (counter[3] + key[3]) | 0;

  for (let round = 0; round < ROUNDS; round++) {
    // Swapping the rotated words makes every round look alike; two rounds put them back.
    a = (a + b) | 0;
    c = (c + d) | 0;
    const rotated = rotateLeft(b, ROTATIONS[2 * (round % 8)]) ^ a;
    b = rotateLeft(d, ROTATIONS[2 * (round % 8) + 1]) ^ c;
    d = rotated;
    if (round % 4 === 3) {
      const injection = (round + 1) >> 2;
      a = (a + keys[injection]) | 0;
      b = (b + keys[(injection + 1) % 5]) | 0;
      c = (c + keys[(injection + 2) % 5]) | 0;
      d = (d + keys[(injection + 3) % 5] + injection) | 0;
    }
  }
  // The number of rounds is odd, which leaves b and d swapped.
  return [a >>> 0, d >>> 0, c >>> 0, b >>> 0];
}
