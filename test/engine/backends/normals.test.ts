import { expect, onTestFinished, test } from "vitest";
import { normalTail } from "../../../src/random/normal.ts";
import { onEachBackend } from "../../support/backends.ts";
import { generatorOf, streamOf } from "../../support/draws.ts";

// `npm run test:long` sets this to 1e9.
const DRAWS = Number(process.env.NORMAL_DRAWS ?? 2e6);
const CALLS = 8192;
const LENGTH = 8 * CALLS;

// E Zᵏ for k = 0 … 12.
const MOMENTS = [1, 0, 1, 0, 3, 0, 15, 0, 105, 0, 945, 0, 10395];
const CUTS = [0.5, 1, 2, 3, 4, 4.5, 5, 5.5];
const LAGS = [1, 2, 3, 4, 7, 8];

/** Sums of terms with mean 0 and variance 1, were the draws independent standard normals. */
class Scores extends Map<string, { sum: number; terms: number }> {
  add(name: string, sum: number, terms: number) {
    const earlier = this.get(name) ?? { sum: 0, terms: 0 };
    this.set(name, { sum: earlier.sum + sum, terms: earlier.terms + terms });
  }

  addMargins(z: Float32Array) {
    const powers = new Float64Array(7);
    const beyond = new Float64Array(2 * CUTS.length);
    for (const value of z) {
      for (let k = 1, power = value; k <= 6; k++, power *= value) powers[k] += power;
      for (let cut = 0; Math.abs(value) > (CUTS[cut] ?? Infinity); cut++)
        beyond[2 * cut + Number(value < 0)]++;
    }
    for (let k = 1; k <= 6; k++) {
      this.add(
        `moment ${k}`,
        (powers[k] - z.length * MOMENTS[k]) / Math.sqrt(MOMENTS[2 * k] - MOMENTS[k] ** 2),
        z.length,
      );
    }
    for (const [index, count] of beyond.entries()) {
      const p = normalTail(CUTS[index >> 1]);
      // With only a few expected, a count is not near enough to normal.
      if (p * DRAWS < 15) continue;
      this.add(
        `tail ${index % 2 ? "-" : "+"}${CUTS[index >> 1]}`,
        (count - z.length * p) / Math.sqrt(p * (1 - p)),
        z.length,
      );
    }
  }

  addPairs(name: string, a: Float32Array, b: Float32Array) {
    let [plain, squares, mixed, fourth] = [0, 0, 0, 0];
    for (let n = 0; n < b.length; n++) {
      const [x, y] = [a[n], b[n]];
      plain += x * y;
      squares += (x * x - 1) * (y * y - 1);
      mixed += (x * x - 1) * y;
      fourth += x * (x * x - 3) * y;
    }
    this.add(`${name}: values`, plain, b.length);
    this.add(`${name}: squares`, squares / 2, b.length);
    this.add(`${name}: square and value`, mixed / Math.SQRT2, b.length);
    this.add(`${name}: cube and value`, fourth / Math.sqrt(6), b.length);
  }

  /** The variance of long sums is what a Wiener path rests on. */
  addWalks(z: Float32Array) {
    for (let start = 0; start < z.length; start += 256) {
      let sum = 0;
      for (let n = start; n < start + 256; n++) sum += z[n];
      this.add("sums of 256", (sum ** 2 / 256 - 1) / Math.SQRT2, 1);
    }
  }
}

onEachBackend((backend) => {
  test(`${DRAWS} normals have the right moments and tails, and no correlation`, {
    timeout: 3_600_000,
  }, async () => {
    const generator = await generatorOf(backend);
    onTestFinished(generator.close);
    const scores = new Scores();
    for (let path = 0; 2 * path * LENGTH < DRAWS; path += 4) {
      const seeds = [];
      for (const seed of [1, 2])
        seeds.push((await generator.draw(...streamOf(seed, path), CALLS)).map((lane) => lane.normals));
      for (const [lane, z] of seeds[0].entries()) scores.addPairs("next seed", z, seeds[1][lane]);
      for (const lanes of seeds) {
        for (const [lane, z] of lanes.entries()) {
          scores.addMargins(z);
          scores.addWalks(z);
          for (const lag of LAGS) scores.addPairs(`lag ${lag}`, z, z.subarray(lag));
          if (lane > 0) scores.addPairs("next path", lanes[lane - 1], z);
        }
      }
    }

    const results = [...scores].map(([name, { sum, terms }]) => ({ name, z: sum / Math.sqrt(terms) }));
    if (process.env.NORMAL_DRAWS) {
      const worst = results.reduce((a, b) => (Math.abs(a.z) > Math.abs(b.z) ? a : b));
      console.log(`${backend}: ${results.length} scores, the largest ${worst.z.toFixed(2)} (${worst.name})`);
    }
    expect(results.length).toBeGreaterThan(45);
    expect(results.filter(({ z }) => !(Math.abs(z) < 4))).toEqual([]);
  });
});
