import { checkSize } from "../source.ts";

const LINE_END = /\r\n|\n|\r/;

/** The lines of a text, a batch for each piece. A line goes out as soon as its end has arrived. */
export async function* splitLines(
  texts: AsyncIterable<string>,
  name: string,
  limit: number,
): AsyncGenerator<string[]> {
  let unfinished = "";
  let afterReturn = false;
  for await (const text of texts) {
    if (text === "") continue;
    const fresh: string = afterReturn && text[0] === "\n" ? text.slice(1) : text;
    afterReturn = text.endsWith("\r");
    const lines = fresh.includes("\r") ? fresh.split(LINE_END) : fresh.split("\n");
    lines[0] = unfinished + lines[0];
    checkSize(`a line of ${name}`, lines[0].length, limit);
    unfinished = lines.pop() ?? "";
    yield lines;
  }
  if (unfinished !== "") yield [unfinished];
}
