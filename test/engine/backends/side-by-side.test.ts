// A hardware GPU runs several designs of a study in one dispatch. A software adapter does so only here.
import { expect, test } from "vitest";
import { sortedBins } from "../../../src/engine/backends/check/compare.ts";
import { passLimits } from "../../../src/engine/backends/gpu/capacity.ts";
import { GpuLane } from "../../../src/engine/backends/gpu/lane.ts";
import { Session } from "../../../src/engine/backends/gpu/session.ts";
import type { StudyJob } from "../../../src/engine/jobs/job.ts";
import { compilePrograms } from "../../../src/engine/programs/programs.ts";
import { cellsOf } from "../../../src/model/design.ts";
import { openDawn } from "../../../src/node/gpu/dawn.ts";
import { nodePlatform } from "../../../src/node/platform.ts";
import { planStudy } from "../../../src/study/plan.ts";
import { binsOf, lacksGpu } from "../../support/backends.ts";
import { isQuick } from "../../support/needs.ts";

test.skipIf(lacksGpu || isQuick)(
  "designs of unequal lengths side by side stop where the CPU's do",
  async () => {
    const plan = planStudy({
      train: [25, 90],
      changeAt: [1, 40],
      change: [1, 0],
      regressors: "trend",
      robust: true,
      cosines: 4,
      detector: "page",
      residuals: "plain",
    });
    const experiments = plan.experiments.map((each, index) => ({
      ...each,
      horizon: 60 + 50 * index,
      thresholds: cellsOf(each).map(() => 2 + index / 4),
    }));
    const job: StudyJob = { kind: "study", seed: 3, ...plan, experiments };
    const programs = await compilePrograms(job, passLimits({ adapter: "a card", software: false }));
    expect(programs.map(({ designs }) => designs)).toEqual([4]);

    const batch = { first: 390, stride: 1, paths: 70 };
    const lane = new GpuLane(await Session.open(nodePlatform, await openDawn()), job, programs);
    const ours = sortedBins(job, await lane.run(batch, new AbortController().signal));
    await lane.close(true);
    expect(new Set(ours.flat()).size).toBeGreaterThan(50);
    expect([ours]).toEqual(await binsOf("cpu", job, [batch]));
  },
);
