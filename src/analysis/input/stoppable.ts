import {
  type Observations,
  openObservations,
  type ReadContext,
  type Row,
  type Source,
} from "../../data/index.ts";
import { needsSpacing } from "../contract/term-options.ts";
import type { PassPlan } from "../panel/context.ts";

/** The source, which throws `stop`'s reason once that aborts. A line cut short is thus never taken for a row. */
function stoppable(source: Source, stop: AbortSignal | undefined): Source {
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
async function* untilStopped(batches: AsyncIterable<Row[]>, stop: AbortSignal): AsyncGenerator<Row[]> {
  try {
    yield* batches;
  } catch (error) {
    if (!stop.aborted) throw error;
  }
}

/** The observations, whose reading ends when the host says `stop`. */
export async function openStoppable(
  { source, request, settings, host: { stop, state }, sort }: Omit<PassPlan, "thresholds">,
  context: Omit<ReadContext, "sort" | "isJob" | "needsOnlyOrder">,
): Promise<Observations> {
  const join = request.join && stoppable(request.join, stop);
  const isCount = /^\d{1,5}$/.test(settings.train);
  const needsOnlyOrder = isCount && !(state ?? join ?? request.from ?? request.to) && !needsSpacing(settings);
  const observations = await openObservations(
    stoppable(source, stop),
    { ...request, x: settings.x, join },
    { ...context, sort, isJob: state !== undefined, needsOnlyOrder },
  );
  if (source.live && stop) observations.rows = untilStopped(observations.rows, stop);
  return observations;
}
