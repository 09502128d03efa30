// Apart from `client.ts`, so that a command which needs no GPU does not load that.

/** The GPU's processes that have not yet ended. */
export const running = new Set<{ collect(): Promise<void> }>();

/** A child ends with this process in any case. Waiting for it lets `time` and Slurm count what it used. */
export async function stopGpuProcesses(): Promise<void> {
  await Promise.all([...running].map((each) => each.collect()));
}
