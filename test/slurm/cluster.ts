import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";
import { commandPath, lacks, lacksCommand } from "../support/needs.ts";

export const lacksSlurm =
  ["munged", "slurmctld", "slurmd", "sbatch"].some(lacksCommand) ||
  lacks("root, to start Slurm", process.getuid?.() === 0);

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** A real one-node cluster on loopback, with all its files in a scratch folder. */
export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), "slurm-"));
  const path = (name: string) => join(folder, name);
  const host = hostname().split(".")[0];
  for (const name of ["state", "spool", "bin"]) mkdirSync(path(name));
  chmodSync(folder, 0o755);
  writeFileSync(path("munge.key"), randomBytes(128), { mode: 0o600 });
  // Slurm hands out any device file as a GPU.
  writeFileSync(path("gres.conf"), "Name=gpu File=/dev/null\n");
  writeFileSync(
    path("slurm.conf"),
    `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
SlurmUser=root
AuthInfo=socket=${path("munge.sock")}
StateSaveLocation=${path("state")}
SlurmdSpoolDir=${path("spool")}
SlurmctldPidFile=${path("slurmctld.pid")}
SlurmdPidFile=${path("slurmd.pid")}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmdParameters=config_overrides
NodeName=n1 NodeHostname=${host} NodeAddr=127.0.0.1 CPUs=2 Gres=gpu:1
GresTypes=gpu
PartitionName=p Nodes=ALL Default=YES State=UP
PartitionName=other Nodes=ALL State=UP
PartitionName=unlisted Nodes=ALL Hidden=YES State=UP
`,
  );

  // Without SLURM_CONF, a client would look for a controller through DNS.
  const env = { SLURM_CONF: path("slurm.conf") };
  const options = { env: { ...process.env, ...env } };
  const run = (command: string, ...args: string[]) =>
    spawnSync(command, args, { ...options, encoding: "utf8" });
  const daemons: ChildProcess[] = [];
  const daemon = (command: string, ...args: string[]) =>
    daemons.push(spawn(command, args, { ...options, stdio: "ignore" }));
  const until = (condition: () => boolean) => vi.waitUntil(condition, { timeout: 90_000, interval: 200 });

  // Root sees hidden partitions whatever it asks for. With this PATH, Slurm's commands run as an ordinary user.
  const unprivileged = { PATH: `${path("bin")}:${process.env.PATH}` };
  for (const name of ["sbatch", "squeue", "scancel"]) {
    const script = `#!/bin/sh\ncd /\nexec setpriv --reuid=nobody --regid=65534 --clear-groups ${commandPath(name)} "$@"\n`;
    writeFileSync(join(path("bin"), name), script, { mode: 0o755 });
  }
  const cancelAll = () => ["--me", "--user=nobody"].map((whose) => run("scancel", whose));

  async function stop() {
    cancelAll();
    await until(() => run("squeue", "--noheader").stdout === "").catch(() => {});
    for (const child of daemons.reverse()) if (child.kill()) await once(child, "exit");
    rmSync(folder, { recursive: true, force: true });
  }

  try {
    const files = {
      socket: "munge.sock",
      "key-file": "munge.key",
      "pid-file": "munged.pid",
      "seed-file": "munge.seed",
    };
    daemon(
      "munged",
      "--foreground",
      "--force",
      ...Object.entries(files).map(([flag, name]) => `--${flag}=${path(name)}`),
    );
    await until(() => run("munge", "--no-input", `--socket=${path("munge.sock")}`).status === 0);
    daemon("slurmctld", "-D");
    daemon("slurmd", "-D", "-N", "n1");
    await until(() => run("sinfo", "--noheader", "--format=%T").stdout.trim() === "idle");
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, unprivileged, run, until, cancelAll, stop };
}
