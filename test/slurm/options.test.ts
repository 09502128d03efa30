import { expect, test } from "vitest";
import { readUserOptions } from "../../src/slurm/options.ts";

const read = (flags: object, environment = {}) => readUserOptions({ shards: 8, ...flags }, environment);

test.each([
  [{ gpus: "a100:1" }, {}, true],
  [{ gres: "tmp:10,gpu:2" }, {}, true],
  [{ gres: "shard:1" }, {}, true],
  [{ sbatch: ["-G", "1"] }, {}, true],
  [{ sbatch: ["--gpus-per-n=1"] }, {}, true],
  [{ sbatch: ["--tres-per-task=gres/gpu=1"] }, {}, true],
  [{}, { SBATCH_GRES: "gpu:1" }, true],
  [{ gpus: "0" }, { SBATCH_GRES: "gpu:1" }, false],
  [{ gres: "gpu:0" }, {}, false],
  [{ gres: "tmp:10" }, { SBATCH_GRES: "gpu:1" }, false],
  [{ sbatch: ["--mem=1G", "--ntasks=1"] }, {}, false],
])("%j with %j books a GPU: %s", (flags, environment, books) => {
  expect(read(flags, environment).booksGpu).toBe(books);
});

test.each([[["--array=1-8%3"]], [["--array=%3"]], [["--arr", "1-8%3"]], [["-a1-8%3"]], [["-a", "%3"]]])(
  "%j is a limit on the tasks, and reaches neither job as it is",
  (words) => {
    const { throttle, tasks, merge } = read({ sbatch: ["--mem=1G", ...words, "--qos", "long"] });
    const rest = ["--mem=1G", "--qos", "long"];
    expect([throttle, tasks.words, merge.words]).toEqual(["%3", rest, rest]);
  },
);

test("a merge job on another partition books no GPU, and keeps its memory", () => {
  const sbatch = ["--gres=gpu:1", "--mem-per-gpu=1G", "--mem=2G"];
  const { merge } = read({ sbatch, mergePartition: "cpu" }, { SBATCH_GPUS: "1", SBATCH_ACCOUNT: "a" });
  expect(merge).toEqual({ words: ["--mem=2G"], unset: ["SBATCH_GPUS"] });
});

test.each([
  ["--array=2-4", /contradicts --shards 8/],
  ["--wrap=id", /would replace/],
  ["-Ma,b", /one cluster/],
  ["other.sh", /needs an option of sbatch/],
])("%s is refused", (word, cause) => {
  expect(() => read({ sbatch: [word] })).toThrow(cause);
});

test.each([
  [{ gpus: "1", sbatch: ["--cpus-per-gpu=4"] }, {}, true, []],
  [{ gres: "gpu:1", sbatch: ["--cpus-per-g", "4"] }, {}, true, []],
  [{ gpus: "1" }, { SBATCH_CPUS_PER_GPU: "4" }, true, []],
  [{ gpus: "1", cpus: 2 }, { SBATCH_CPUS_PER_GPU: "4" }, false, ["SBATCH_CPUS_PER_GPU"]],
  [{ gpus: "1", sbatch: ["-c2"] }, { SBATCH_CPUS_PER_GPU: "4" }, false, ["SBATCH_CPUS_PER_GPU"]],
  [{}, { SBATCH_CPUS_PER_GPU: "4" }, false, ["SBATCH_CPUS_PER_GPU"]],
])("%j with %j books its cores by the GPU: %s", (flags, environment, byGpu, unset) => {
  const { booksCoresByGpu, tasks, merge } = read(flags, environment);
  expect([booksCoresByGpu, tasks.unset]).toEqual([byGpu, unset]);
  expect(merge.words.join()).not.toContain("--cpus-per-g");
});

test("cores by the GPU are refused beside cores by the task, and without a GPU", () => {
  expect(() => read({ gpus: "1", cpus: 2, sbatch: ["--cpus-per-gpu=4"] })).toThrow(/contradicts/);
  expect(() => read({ sbatch: ["--cpus-per-gpu=4"] })).toThrow(/needs --gpus or --gres/);
});
