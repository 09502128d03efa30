import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { exponentials, normals, words } from "../../../src/random/streams.ts";
import { threefry, type Words } from "../../../src/random/threefry.ts";
import { onEachBackend, upTo } from "../../support/backends.ts";
import { generatorOf, streamOf } from "../../support/draws.ts";

const VECTORS = readFileSync(new URL("../../fixtures/threefry-vectors.txt", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split(/\s+/).map((word) => Number.parseInt(word, 16)))
  .map((all) => ({
    counter: all.slice(0, 4) as Words,
    key: all.slice(4, 8) as Words,
    expected: all.slice(8),
  }));

test("the reference generator gives the published answers", () => {
  expect(VECTORS).toHaveLength(3);
  for (const { counter, key, expected } of VECTORS) expect(threefry(counter, key)).toEqual(expected);
});

onEachBackend((backend) => {
  test("gives the published answers", async () => {
    const generator = await generatorOf(backend);
    onTestFinished(generator.close);
    for (const { counter, key, expected } of VECTORS) {
      expect([...(await generator.draw(counter, key, 1))[0].words]).toEqual(expected);
    }
  });

  test("draws the reference's words bit for bit, and its variates to f32 accuracy", async () => {
    const generator = await generatorOf(backend);
    onTestFinished(generator.close);
    const [seed, path, calls] = [2 ** 40 + 7, 2 ** 33 + 5, 4000];
    for (const [lane, draws] of (await generator.draw(...streamOf(seed, path), calls)).entries()) {
      const source = { seed, path: path + lane, stream: 0 };
      const take = (stream: Iterator<number>, count: number) => upTo(count).map(() => stream.next().value);
      const errors = (ours: Float32Array, exact: number[]) =>
        exact.map((value, n) => Math.abs(value - ours[n]));
      expect([...draws.words]).toEqual(take(words(source), 4 * calls));

      const normalErrors = errors(draws.normals, take(normals(source), 8 * calls));
      expect(Math.hypot(...normalErrors) / Math.sqrt(normalErrors.length)).toBeLessThan(1e-6);
      // The largest errors come with a radius near 0, where u is next to 1 and an f32 is coarse.
      expect(Math.max(...normalErrors)).toBeLessThan(2e-5);
      expect(Math.max(...errors(draws.exponentials, take(exponentials(source), 8 * calls)))).toBeLessThan(
        5e-6,
      );
    }
  });
});
