import { expect, test } from "vitest";
import { interpolated } from "../../src/random/knots.ts";
import { sigmaRatio } from "../../src/random/sigma-ratio.ts";

const SCORES = [-6, -2, -1, 0, 1, 2, 6];

// From R's qchisq.
test.each([
  [
    1,
    [
      0.1636242091651, 0.4390577254493, 0.7094167292009, 1.482602218506, 4.995661613416, 35.06689252826,
      808731555.4944,
    ],
  ],
  [
    149,
    [
      0.7335498064056, 0.8962700984045, 0.9467731900172, 1.002242871464, 1.063346285299, 1.130861425684,
      1.485827547117,
    ],
  ],
  [
    2000,
    [
      0.9122814896607, 0.9693490034264, 0.9845565069917, 1.00016669846, 1.016193782561, 1.032652571586,
      1.10312400956,
    ],
  ],
  [
    2500,
    [
      0.9209082634043, 0.9724954794884, 0.9861527700911, 1.000133353681, 1.014447415212, 1.0291055284,
      1.091404558495,
    ],
  ],
  [
    10000,
    [
      0.9590590654752, 0.9860553027802, 0.9930032897502, 1.000033334605, 1.007146721829, 1.01434476019,
      1.044010480105,
    ],
  ],
  [
    1e6,
    [
      0.9957726435279, 0.998587783848, 0.9992936425712, 1.000000333333, 1.00070785743, 1.001416216158,
      1.004258023426,
    ],
  ],
])("σ/σ̂ with %d degrees of freedom is right to nine digits", (degreesOfFreedom, expected) => {
  const ratio = sigmaRatio(degreesOfFreedom);
  for (const [n, score] of SCORES.entries()) expect(ratio(score) / expected[n]).toBeCloseTo(1, 9);
});

test("between its knots the kernels' table is right to a millionth", () => {
  const ratio = sigmaRatio(30);
  for (const score of [-6.6, -0.001, 0.3, 4.321])
    expect(interpolated(ratio)(score) / ratio(score)).toBeCloseTo(1, 6);
});
