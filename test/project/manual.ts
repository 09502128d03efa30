import { readdirSync, readFileSync } from "node:fs";
import Slugger from "github-slugger";
import { marked, type Token } from "marked";
import { projectPath } from "../support/needs.ts";

const pagesIn = (folder: string) =>
  readdirSync(projectPath(folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `${folder}${name}`);

export const PAGES = ["", "docs/", "examples/"].flatMap(pagesIn);

function tokensOf(page: string) {
  const tokens: Token[] = [];
  marked.walkTokens(marked.lexer(readFileSync(projectPath(page), "utf8")), (token) => {
    tokens.push(token);
  });
  return tokens;
}

/** Fenced blocks. `skip` is the reason in a fence such as "sh skip=long". */
export function blocksOf(page: string) {
  return tokensOf(page)
    .filter(({ type }) => type === "code")
    .map(({ lang = "", text }) => ({
      language: lang.split(" ")[0],
      skip: /\bskip=(\S*)/.exec(lang)?.[1],
      text,
      start: text.split("\n")[0].slice(0, 90),
    }));
}

export function linksOf(page: string): string[] {
  return tokensOf(page).flatMap(({ type, href }) => (type === "link" || type === "image" ? [href] : []));
}

/** As GitHub makes them. */
export function anchorsOf(page: string) {
  const slugger = new Slugger();
  const shown = (token) => token.tokens?.map(shown).join("") ?? token.text;
  return tokensOf(page).flatMap((token) => {
    if (token.type === "heading") return [slugger.slug(shown(token))];
    return token.type === "html" ? Array.from(token.raw.matchAll(/\bid="(.*?)"/g), ([, id]) => id) : [];
  });
}
