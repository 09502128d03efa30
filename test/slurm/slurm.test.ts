import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { isComplete, pathsDone } from "../../src/engine/runs/run.ts";
import { readRunFile } from "../../src/node/checkpoint.ts";
import { commandLine } from "../../src/slurm/scripts.ts";
import { probe } from "../support/backends.ts";
import { cli, cliJson, expectRefusal, scratch } from "../support/cli.ts";
import { lacksSlurm, startCluster } from "./cluster.ts";

const AWKWARD = `it's "a" $HOME \`id\` 100%a; x`;
const CRITICAL = "critical --functional page --gamma 0.25 --alpha 0.05 --backend cpu".split(" ");

// Should a test here ever reach Slurm, it finds no cluster.
const NO_CLUSTER = { env: { SLURM_CONF: "/dev/null" } };

describe.skipIf(process.platform === "win32")("without a cluster", () => {
  test("the shell takes any word as text", () => {
    const word = fc.string({ unit: fc.constantFrom(..."a=1 '\"$`\\\n*?~#;&|()<>!é-") });
    fc.assert(
      fc.property(fc.array(word, { minLength: 1 }), (words) => {
        const { stdout } = spawnSync("sh", ["-c", `printf '%s\\0' ${commandLine(words)}`], {
          encoding: "utf8",
        });
        expect(stdout.split("\0").slice(0, -1)).toEqual(words);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  test("a dry run writes scripts that pass the requests on, and that work", async () => {
    const dir = join(scratch(), AWKWARD);
    const command = [...CRITICAL, "--paths", "4001"];
    const requests = "--partition gpu --time 1:30:00 --gpus a100:1 --cpus 4 --dry-run".split(" ");
    const plot = ["--plot", join(dir, `${AWKWARD}.svg`), "--format", "json"];
    const { status, stdout } = await cli(
      ["slurm", "--shards", "2", "--dir", dir, ...requests, "--", ...command, ...plot],
      NO_CLUSTER,
    );
    expect(status).toBe(0);
    expect(stdout).toMatch(/^sbatch .*--array=1,2 .*\nsbatch .*--dependency=afterok:/);
    const script = readFileSync(join(dir, "array.sh"), "utf8");
    for (const line of ["partition=gpu", "time=1:30:00", "gpus=a100:1", "cpus-per-task=4", "requeue"]) {
      expect(script).toContain(`\n#SBATCH --${line}\n`);
    }

    for (const task of ["1", "2"])
      spawnSync("sh", [join(dir, "array.sh")], { env: { ...process.env, SLURM_ARRAY_TASK_ID: task } });
    spawnSync("sh", [join(dir, "merge.sh")]);
    expect(JSON.parse(readFileSync(join(dir, "result.json"), "utf8")).cells).toEqual(
      (await cliJson(command)).cells,
    );
    expect(readdirSync(dir)).toContain(`${AWKWARD}.svg`);
  });

  test.each([
    ["--shards 0 -- tables", /--shards must be at least 1/],
    ["--shards 2 -- monitor x.csv", /slurm runs tables, critical, pvalue, study, not "monitor"/],
    ["--shards 2 -- tables --grid 0", /--grid must be at least 1/],
    ["--shards 2 -- tables --gird 5", /unknown option '--gird'/],
    ["--shards 2 -- tables --precision 0.01", /--precision cannot go in/],
    ["--shards 2 --partition a\nid -- tables", /--partition cannot be/],
    ["--shards 2 --sbatch=--array=0-7 -- tables", /--array=0-7 contradicts --shards 2/],
  ])("a mistake is refused before anything is written: %j", async (flags, cause) => {
    const cwd = scratch();
    await expectRefusal(`slurm --dir out --dry-run ${flags}`, cause, { ...NO_CLUSTER, cwd });
    expect(readdirSync(cwd)).toEqual([]);
  });
});

describe.skipIf(lacksSlurm)("on a real cluster", { timeout: 400_000 }, () => {
  let cluster: Awaited<ReturnType<typeof startCluster>>;
  beforeAll(async () => {
    cluster = await startCluster();
  });
  afterAll(() => cluster?.stop());

  test("an array with a task cancelled and submitted again gives the plain run's cells", async () => {
    const dir = join(scratch(), AWKWARD);
    const command = [...CRITICAL, "--paths", "3e7"];
    const slurm = (flags: string[], inner = command) =>
      cli(
        [
          "slurm",
          "--shards",
          "3",
          "--dir",
          dir,
          "--time",
          "10",
          ...flags,
          "--",
          ...inner,
          "--format",
          "json",
        ],
        cluster,
      );
    const shard = (index: number) => readRunFile(join(dir, `shard-${index}.json`)).run;

    const first = await slurm([]);
    const job = /shards 1, 2, 3 as job (\d+)/.exec(first.stderr)?.[1];
    expect(job, first.stderr).toBeDefined();
    // While they are in the queue, the same command adds no task.
    expect((await slurm([])).stderr).toMatch(/submitted no shard/);

    await cluster.until(() => existsSync(join(dir, "shard-3.json")) && pathsDone(shard(3)) > 0);
    cluster.run("scancel", `${job}_3`);
    await cluster.until(
      () => cluster.run("squeue", "--noheader", "--states=RUNNING,COMPLETING").stdout === "",
    );
    expect([1, 2, 3].map((index) => isComplete(shard(index)))).toEqual([true, true, false]);
    expect(existsSync(join(dir, "result.json"))).toBe(false);
    expect((await slurm([], [...command, "--seed", "2"])).stderr).toMatch(/belongs to another job/);

    const again = await slurm(["--wait"]);
    expect(again.stderr).toMatch(/submitted shard 3 as job/);
    expect(readFileSync(join(dir, "logs", "shard-3.log"), "utf8")).toMatch(/resuming/);
    expect(JSON.parse(again.stdout).cells).toEqual((await cliJson(command)).cells);
  });

  const SMALL = "critical --functional page --gamma 0 --alpha 0.05 --paths 2000 --format json";
  const submit = (dir: string, flags: string, env = {}, command = SMALL) =>
    cli(`slurm --shards 2 --dir ${dir} ${flags} -- ${command}`, { env: { ...cluster.env, ...env } });
  const queue = (format: string) =>
    cluster
      .run("squeue", "--all", "--noheader", "--array", "--sort=i", `--format=${format}`)
      .stdout.trim()
      .split("\n");
  const emptyQueue = async () => {
    cluster.cancelAll();
    await cluster.until(() => queue("%i")[0] === "");
  };

  test("flags win over SBATCH_* variables, which still fill in the rest", async () => {
    onTestFinished(emptyQueue);
    const env = {
      SBATCH_PARTITION: "p",
      SBATCH_TIMELIMIT: "1",
      SBATCH_ARRAY_INX: "5-9",
      SBATCH_GRES: "gpu:4",
      SBATCH_WAIT: "1",
      SBATCH_WCKEY: "kept",
    };
    const { stderr } = await submit(scratch(), "--partition other --time 7 --gpus 1 --sbatch=--hold", env);
    expect(queue("%K %P %l %b %w"), stderr).toEqual([
      "1 other 7:00 N/A kept",
      "2 other 7:00 N/A kept",
      "N/A other 7:00 N/A kept",
    ]);
  });

  test.each([
    ["a hidden partition", "--partition unlisted", {}],
    [
      "SQUEUE_* and SCANCEL_* variables",
      "--partition p",
      { SQUEUE_PARTITION: "other", SQUEUE_STATES: "R", SCANCEL_PARTITION: "other" },
    ],
    ["a name of the user's", "--sbatch=--job-name=mine", {}],
  ])("an array is not submitted twice despite %s", async (_, flags, variables) => {
    onTestFinished(emptyQueue);
    const [dir, env] = [scratch(), { ...variables, ...cluster.unprivileged }];
    chmodSync(dir, 0o755);
    await submit(dir, `${flags} --sbatch=--hold`, env);
    expect((await submit(dir, `${flags} --sbatch=--hold`, env)).stderr).toMatch(/submitted no shard/);
    expect(queue("%K")).toEqual(["1", "2", "N/A"]);
  });

  test("--sbatch=--array limits the tasks, and like --dependency stays away from the merge job", async () => {
    onTestFinished(emptyQueue);
    const first = cluster
      .run("sbatch", "--parsable", "--hold", "--output=/dev/null", "--wrap=true")
      .stdout.trim();
    const { stderr } = await submit(
      scratch(),
      `--sbatch=--array=1-2%1 --sbatch=--dependency=afterok:${first}`,
    );
    const array = /as job (\d+)/.exec(stderr)?.[1] ?? stderr;
    expect(queue("%K %E").slice(1)).toEqual([
      `1 afterok:${first}(unfulfilled)`,
      `2 afterok:${first}(unfulfilled)`,
      `N/A afterok:${array}_*(unfulfilled)`,
    ]);
    expect(cluster.run("scontrol", "show", "job", array).stdout).toContain("ArrayTaskThrottle=1");
  });

  test.each([
    ["--gpus 1 --sbatch=--cpus-per-gpu=2", {}],
    ["--sbatch=--gres=gpu:1 --sbatch=--cpus-per-gpu=2", {}],
    ["--gres gpu:1", { SBATCH_CPUS_PER_GPU: "2" }],
  ])("Slurm takes and runs both jobs with %s and %j", async (flags, env) => {
    const { stdout, stderr } = await submit(scratch(), `${flags} --wait`, env, `${SMALL} --backend cpu`);
    expect(stdout, stderr).toContain('"paths": 2000');
  });

  test.skipIf(probe.adapter !== null && !probe.software)(
    "tasks that booked a GPU fail without a real one, unless the command names a back end",
    async () => {
      const dir = scratch();
      const failed = await submit(dir, "--gpus 1 --wait");
      expect([failed.status, failed.stdout]).toEqual([1, ""]);
      expect(failed.stderr).toMatch(/shards 1, 2 did not finish .*no usable GPU/);
      const named = await submit(dir, "--gpus 1 --wait", {}, `${SMALL} --backend auto`);
      expect(JSON.parse(named.stdout).run).toMatchObject({ backend: "cpu", paths: 2000 });
    },
  );
});
