const encoder = new TextEncoder();
/** Below this length a loop is quicker than a call to the encoder. */
const SHORT_TEXT = 64;

/** Turns texts into a byte for each character, which are several times quicker to read. Any beyond Latin-1 is 255. */
export class CharacterCodes {
  #codes = new Uint8Array(SHORT_TEXT);

  /** Valid until the next call, and perhaps longer than the text. */
  of(text: string): Uint8Array {
    const { length } = text;
    if (length > this.#codes.length) this.#codes = new Uint8Array(2 * length);
    const codes = this.#codes;
    const encoded = length < SHORT_TEXT ? null : encoder.encodeInto(text, codes);
    if (encoded?.read === length && encoded.written === length) return codes;
    for (let at = 0; at < length; at++) codes[at] = Math.min(text.charCodeAt(at), 255);
    return codes;
  }
}

/** Whether the codes from `start` to `end` are surely those of `text`. For a short one this is quicker than `startsWith`. */
export function spell(codes: Uint8Array, start: number, end: number, text: string): boolean {
  if (end - start !== text.length) return false;
  for (let at = text.length - 1; at >= 0; at--) {
    const code = codes[start + at];
    if (code !== text.charCodeAt(at) || code === 255) return false;
  }
  return true;
}
