// Threefry4x32-13. Twin: `random/threefry.ts`.
import { setVector, VECTOR } from "./lanes";
import { runThreeCalls, runTwoCalls } from "./threefry-rounds.generated";

/** Set by the caller: words 1 to 3 of the counter, for each lane. Word 0 numbers the calls. */
export const counter = memory.data(3 * 16, 16);

/** The key as added at the start and after rounds 4, 8 and 12. */
const keySchedule = memory.data(16 * 16, 16);

export function setKey(k0: u32, k1: u32, k2: u32, k3: u32): void {
  const keys = memory.data(5 * 4);
  store<u32>(keys, k0);
  store<u32>(keys, k1, 4);
  store<u32>(keys, k2, 8);
  store<u32>(keys, k3, 12);
  store<u32>(keys, k0 ^ k1 ^ k2 ^ k3 ^ 0x1bd11bda, 16);
  for (let injection = 0; injection < 4; injection++) {
    for (let word = 0; word < 4; word++) {
      const key = load<u32>(keys + 4 * ((injection + word) % 5));
      setVector(keySchedule, 4 * injection + word, i32x4.splat(word === 3 ? key + injection : key));
    }
  }
}

/**
 * Writes the four words of each call from number `first` on, and may write one call more.
 *
 * One call is a single chain of dependent instructions, which leaves half of a core idle. Three
 * calls side by side fill it, and their twelve words still fit the vector registers.
 */
export function fillWords(into: usize, first: u32, calls: i32): void {
  for (let call = 0; call < calls; ) {
    const words = into + <usize>call * 4 * VECTOR;
    const left = calls - call;
    if (left < 3 || left === 4) {
      runTwoCalls(words, first + call, counter, keySchedule);
      call += 2;
    } else {
      runThreeCalls(words, first + call, counter, keySchedule);
      call += 3;
    }
  }
}
