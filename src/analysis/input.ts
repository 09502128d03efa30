import { checkHeld, type Observations, type Row, type Source } from "../data/index.ts";

/** The source, which throws `stop`'s reason once that aborts. A line cut short is thus never taken for a row. */
export function stoppable(source: Source, stop: AbortSignal | undefined): Source {
  if (stop === undefined) return source;
  async function* open(signal: AbortSignal): AsyncGenerator<Uint8Array> {
    const chunks = source.open()[Symbol.asyncIterator]();
    let abort = (): void => {};
    const onAbort = (): void => abort();
    signal.addEventListener("abort", onAbort);
    try {
      for (;;) {
        signal.throwIfAborted();
        // Not Promise.race against one lasting promise, which would keep every chunk alive.
        const next = await new Promise<IteratorResult<Uint8Array>>((resolve, reject) => {
          abort = () => reject(signal.reason);
          chunks.next().then(resolve, reject);
        });
        if (next.done) return;
        yield next.value;
      }
    } finally {
      signal.removeEventListener("abort", onAbort);
      // A read that is under way may never end, and `return` would wait for it.
      const closed = chunks.return?.().catch(() => {});
      if (!signal.aborted) await closed;
    }
  }
  return { ...source, open: () => open(stop) };
}

/** The batches, which end without an error where `stop` cut them short. */
export async function* untilStopped(batches: AsyncIterable<Row[]>, stop: AbortSignal): AsyncGenerator<Row[]> {
  try {
    yield* batches;
  } catch (error) {
    if (!stop.aborted) throw error;
  }
}

/** Reads the rows for the names of their groups. With `hold` they are kept, for an input that cannot be read again. */
export async function surveyGroups(
  rows: Observations["rows"],
  hold: boolean,
): Promise<{ names: Set<string | null>; batches: Row[][] }> {
  const names = new Set<string | null>();
  const batches: Row[][] = [];
  let count = 0;
  for await (const batch of rows) {
    for (const { group } of batch) if (!names.has(group)) names.add(structuredClone(group));
    if (!hold || batch.length === 0) continue;
    batches.push(batch);
    count += batch.length;
    checkHeld("'joint' on a stream without 'groups'", count, batch[0].values.length);
  }
  return { names, batches };
}
