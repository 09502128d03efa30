import { checkSize } from "../source.ts";

const LINE_END = /\r\n|\n|\r/;

/** A text in pieces that each end with a line. A line goes out as soon as its end has arrived. */
export async function* wholeLines(
  texts: AsyncIterable<string>,
  name: string,
  limit: number,
): AsyncGenerator<string> {
  let unfinished = "";
  let afterReturn = false;
  for await (const text of texts) {
    if (text === "") continue;
    const fresh: string = afterReturn && text[0] === "\n" ? text.slice(1) : text;
    afterReturn = text.endsWith("\r");
    const lastFeed = fresh.lastIndexOf("\n");
    const end = 1 + (fresh.includes("\r", lastFeed + 1) ? fresh.lastIndexOf("\r") : lastFeed);
    checkSize(
      `a line of ${name}`,
      unfinished.length + (end === 0 ? fresh.length : fresh.search(LINE_END)),
      limit,
    );
    // Joining copies the characters into one flat string, which is the quickest kind to read.
    if (end > 0) yield [unfinished, fresh.slice(0, end)].join("");
    unfinished = end > 0 ? fresh.slice(end) : unfinished + fresh;
  }
  if (unfinished !== "") yield `${unfinished}\n`;
}

/** The lines of a piece from `wholeLines`. */
export function splitLines(text: string): string[] {
  const lines = text.includes("\r") ? text.split(LINE_END) : text.split("\n");
  lines.pop();
  return lines;
}
