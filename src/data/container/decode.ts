import { InputError } from "../../base/errors.ts";
import { concatenate, type Notify } from "../source.ts";

/** UTF-16 shows in its byte-order mark or, without one, in the zero beside a first ASCII character. */
function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return undefined;
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(`'encoding' "${encoding}" is unknown; try a name such as windows-1250 or shift_jis`);
  }
}

/** Decodes chunk by chunk: in the `known` encoding, else as UTF-8 until that fails and then as Windows-1252. */
export function chunkDecoder(
  name: string,
  known: string | undefined,
  notify: Notify,
): (chunk: Uint8Array) => string {
  let decoder = decoderFor(known ?? "utf-8");
  // What UTF-8 may be holding back as the start of a character, in case it turns out not to be one.
  let heldBack: Uint8Array = new Uint8Array();
  const wholeDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  let isFirst = true;
  return function decode(chunk: Uint8Array): string {
    // A chunk that starts and ends between characters needs no streaming, which is several times slower.
    const isWhole =
      !isFirst && decoder.encoding === "utf-8" && heldBack.length === 0 && chunk[chunk.length - 1] < 0x80;
    isFirst = false;
    try {
      if (isWhole) return wholeDecoder.decode(chunk);
      // An empty chunk ends the text. Streaming the others also keeps Node 20 from reading 1252 as Latin-1.
      const text = decoder.decode(chunk, { stream: chunk.length > 0 });
      const ending = concatenate([heldBack, chunk.subarray(-3)]).subarray(-3);
      heldBack = ending.subarray(ending.findLastIndex((byte) => byte < 0x80) + 1);
      return text;
    } catch {
      if (known) throw new InputError(`${name} is not valid ${known} text; give its 'encoding'`);
      notify(`${name} is not UTF-8 and is read as Windows-1252; 'encoding' names another code page`);
      known = "windows-1252";
      decoder = decoderFor(known);
      return decode(concatenate([heldBack, chunk]));
    }
  };
}

/** The text of each chunk, as soon as it has arrived. */
export async function* decodeText(
  chunks: AsyncIterable<Uint8Array>,
  name: string,
  encoding: string | undefined,
  notify: Notify,
): AsyncGenerator<string> {
  let decode: ((chunk: Uint8Array) => string) | undefined;
  for await (const chunk of chunks) {
    if (chunk.length === 0) continue;
    decode ??= chunkDecoder(name, markedEncoding(chunk) ?? encoding, notify);
    const text = decode(chunk);
    if (text.includes("\0")) throw new InputError(`${name} is not a text table, nor in another known format`);
    if (text !== "") yield text;
  }
  const last = decode?.(new Uint8Array());
  if (last) yield last;
}
