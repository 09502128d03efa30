/** Milliseconds of work between two pauses. */
const WORK_MS = 200;

/**
 * For long loops, whose promises alone never let a signal or a message in. The function that this gives
 * pauses now and then, and its promise then rejects if `stop` has aborted.
 */
export function pauses(stop: AbortSignal | undefined): () => Promise<void> | undefined {
  let due = performance.now() + WORK_MS;
  const pause = async (): Promise<void> => {
    await new Promise((resolve) => setTimeout(resolve));
    due = performance.now() + WORK_MS;
    stop?.throwIfAborted();
  };
  return () => (performance.now() < due ? undefined : pause());
}
