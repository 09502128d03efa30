import type { Source } from "../../data/index.ts";

/**
 * Lets the start of a stream be read more than once. `start` may be opened as often as needed; `whole` is opened
 * last, gives the same bytes again and then goes on. A file is simply opened again.
 */
export function rewindable(source: Source): { start: Source; whole: Source } {
  if (!source.live) return { start: source, whole: source };
  let chunks: AsyncIterator<Uint8Array> | undefined;
  // Promises, since a reader may leave while a chunk is on its way. Copies, since a source may reuse its buffer.
  const kept: Promise<IteratorResult<Uint8Array>>[] = [];
  function next(): Promise<IteratorResult<Uint8Array>> {
    chunks ??= source.open()[Symbol.asyncIterator]();
    return chunks.next();
  }
  async function* readStart(): AsyncGenerator<Uint8Array> {
    for (let at = 0; ; at++) {
      kept[at] ??= next().then((chunk) => (chunk.done ? chunk : { value: Uint8Array.from(chunk.value) }));
      const chunk = await kept[at];
      if (chunk.done) return;
      yield chunk.value;
    }
  }
  const readWhole = (): AsyncIterator<Uint8Array> => ({
    next: () => kept.shift() ?? next(),
    return: async () => (await chunks?.return?.()) ?? { done: true, value: undefined },
  });
  return {
    start: { ...source, open: readStart },
    whole: { ...source, open: () => ({ [Symbol.asyncIterator]: readWhole }) },
  };
}
