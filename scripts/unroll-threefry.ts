import { ROTATIONS, ROUNDS } from "../src/random/threefry.ts";

const WORDS = [0, 1, 2, 3];

/** AssemblyScript for Threefry's rounds. It has no macros or tuples with which to say this itself. */
export function unrollThreefry(): string {
  return `// Written by scripts/unroll-threefry.ts.
import { setVector, vectorAt } from "./lanes";
${sideBySide("runTwoCalls", [0, 1])}${sideBySide("runThreeCalls", [0, 1, 2])}`;
}

/** A function that interleaves the rounds of several calls. */
function sideBySide(name: string, calls: number[]): string {
  const inEachCall = (lines: (x: string[], call: number) => string[]): string[] =>
    calls.flatMap((call) =>
      lines(
        WORDS.map((word) => `x${word}_${call}`),
        call,
      ),
    );
  const mix = (sum: string, other: string, bits: number): string[] => [
    `${sum} = i32x4.add(${sum}, ${other});`,
    `${other} = v128.xor(v128.or(i32x4.shl(${other}, ${bits}), i32x4.shr_u(${other}, ${32 - bits})), ${sum});`,
  ];
  const inject = (x: string[], injection: number): string[] =>
    WORDS.map((word) => `${x[word]} = i32x4.add(${x[word]}, vectorAt(keys, ${4 * injection + word}));`);

  const body = inEachCall((x, call) => [
    `let ${x[0]} = i32x4.splat(first + ${call});`,
    ...WORDS.slice(1).map((word) => `let ${x[word]} = vectorAt(counter, ${word - 1});`),
    ...inject(x, 0),
  ]);
  for (let round = 0; round < ROUNDS; round++) {
    const [withFirst, withThird] = round % 2 === 0 ? [1, 3] : [3, 1];
    const [firstBits, thirdBits] = ROTATIONS.slice(2 * (round % 8));
    body.push(
      ...inEachCall((x) => [
        ...mix(x[0], x[withFirst], firstBits),
        ...mix(x[2], x[withThird], thirdBits),
        ...(round % 4 === 3 ? inject(x, (round + 1) / 4) : []),
      ]),
    );
  }
  body.push(
    ...inEachCall((x, call) => WORDS.map((word) => `setVector(into, ${4 * call + word}, ${x[word]});`)),
  );

  return `
export function ${name}(into: usize, first: u32, counter: usize, keys: usize): void {
  ${body.join("\n  ")}
}
`;
}
