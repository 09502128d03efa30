import { InputError } from "../../base/errors.ts";
import { LIMITS, prepend, type Source } from "../source.ts";
import type { FormatContext } from "./context.ts";
import { decodeText } from "./decode.ts";
import { wholeLines } from "./lines.ts";
import type { Piece } from "./piece.ts";

/** Stricter than a bracket, with which a log's time stamp or a unit in a header may also begin. */
const JSON_START = /^\s*(\{\s*["}]|\[\s*([[{\]]|("[^"\n]*"|-?[\d.]+(e[-+]?\d+)?|null|NaN)\s*,))/i;
const COMMENTS_OR_FENCE = /^(\s*(```|\/\/|#).*\r?\n)+/;
/** An opening that may yet turn out to be JSON. */
const UNDECIDED = /^\s*(\{\s*|\[\s*[^,\n]{0,80})?$/;

/** Text as lines, or as records if it is JSON. */
export async function* readText(
  chunks: AsyncIterable<Uint8Array>,
  source: Source,
  context: FormatContext,
): AsyncGenerator<Piece> {
  const rest = decodeText(chunks, source.name, context.encoding, context.notify);
  let start = "";
  while (UNDECIDED.test(start) && start.length < LIMITS.lineBytes) {
    const next = await rest.next();
    if (next.done) break;
    start += next.value;
  }
  const texts = prepend(start, rest);
  if (JSON_START.test(start)) return yield* (await import("./json.ts")).readJson(texts, source, context);
  if (JSON_START.test(start.replace(COMMENTS_OR_FENCE, "")))
    throw new InputError(`${source.name} is JSON under a comment or a code fence; take that out`);
  for await (const text of wholeLines(texts, source.name, LIMITS.lineBytes)) yield { part: "", text };
}
