import type { Command, Option } from "commander";
import type { Analysis } from "../../analysis/contract/host.ts";
import type { MonitorResult } from "../../analysis/contract/result-types.ts";
import { quoted } from "../../base/wording.ts";
import { Memo } from "../../engine/backends/memo.ts";
import { spellOptions } from "../../report/flags.ts";
import { WARNING_BELOW } from "../../report/monitor/sentences.ts";
import { render } from "../../report/report.ts";
import type { Report } from "../../report/table.ts";
import { createProgram, runProgram } from "../program.ts";
import { EXIT, redirect } from "../terminal.ts";
import { type FittedRows, fittedRows } from "./rows.ts";
import { decoded, inRows, isAboutTheFile, mapTexts } from "./tables.ts";
import { argumentWording, type Language, marked, sameResult, withoutLabel, withoutMarks } from "./wording.ts";

export interface Request {
  /** The command's name, then its flags and its file. */
  words: string[];
  /** Where relative paths start. */
  folder: string;
  /** The file, if the client wrote it from the user's own table. Its names are then percent-encoded. */
  table?: string | null;
  /** Whether to send each row's response and fitted value. */
  rows?: boolean;
}

interface Result {
  /** What `--format json` prints. */
  json: unknown;
  /** The texts in `json` that name a flag, and their wording for the client. */
  reworded: Record<string, string>;
  verdict: string[];
  /** What was chosen for the user and why, then the arguments that say so outright. */
  choices: string[];
  text: string;
  latex: string;
}

export interface Reply extends Partial<Result> {
  warnings: string[];
  error?: { message: string; isInputError: boolean };
  rows?: FittedRows;
}

/** What these print follows from their flags, the seed among them, unless they read or write a file. */
const REPEATABLE = ["critical", "tables", "pvalue"];
const STANDARD_INPUT = /^(--(join|like)=)?(-|\/dev\/stdin)$/;

/** Takes over this process's output. The function that it gives must not be called before it has answered. */
export function answerer(language: Language): (request: Request) => Promise<Reply> {
  spellOptions(marked);
  const kept = new Memo<Reply>();
  return (request) => {
    const { words } = request;
    const program = createProgram();
    const namesFile = words.some((word) =>
      optionIn(word, optionsOf(program, words))?.flags.includes("<file"),
    );
    if (!REPEATABLE.includes(words[0]) || namesFile) return run(program, request, language);
    // The memo forgets what is rejected.
    const success = (): Promise<Reply> =>
      run(program, request, language).then((reply) => (reply.error ? Promise.reject(reply) : reply));
    return kept.get(JSON.stringify(words), success).catch((reply: Reply) => reply);
  };
}

function optionsOf(program: Command, [name]: string[]): readonly Option[] {
  return program.commands.find((command) => command.name() === name)?.options ?? [];
}

function optionIn(word: string, options: readonly Option[]): Option | undefined {
  return options.find(({ long }) => long === word.split("=")[0]);
}

/** The parser would misread these, or speak of flags. A flag without its value, for one, takes the next word for it. */
function findMisuse(word: string, options: readonly Option[]): string | undefined {
  if (STANDARD_INPUT.test(word)) return "standard input cannot be read here: give the data, or a file's path";
  const option = optionIn(word, options);
  if (option === undefined) return undefined;
  const { long: flag, argChoices } = option;
  if (word === flag)
    return option.required ? `'${flag}' needs a value, and is not simply true or false` : undefined;
  if (option.isBoolean()) return `'${flag}' must be true or false`;
  const value = word.slice(`${flag}=`.length);
  if (argChoices === undefined || argChoices.includes(value)) return undefined;
  return `'${flag}' cannot be ${quoted(value)}; the choices are ${argChoices.map(quoted).join(", ")}`;
}

async function run(
  program: Command,
  { words, folder, table, rows }: Request,
  language: Language,
): Promise<Reply> {
  const options = optionsOf(program, words);
  const inArguments = argumentWording(language, options);
  const decode = table ? decoded : (text: string) => text;
  const word = (text: string): string => decode(inArguments(table ? inRows(text, table) : text));

  const refusal = words.map((each) => findMisuse(each, options)).find(Boolean);
  if (refusal) return { warnings: [], error: { message: word(refusal), isInputError: true } };

  const reply: Reply = { warnings: [] };
  redirect({
    report: (report) => Object.assign(reply, resultOf(report, word, decode)),
    message(line) {
      if (!table || !isAboutTheFile(line)) reply.warnings.push(withoutLabel(word(line)));
    },
    failure(line, status) {
      reply.error = { message: word(line), isInputError: status === EXIT.badInput };
    },
    sameResult,
    rows: rows
      ? (analysis: Analysis) => Object.assign(reply, { rows: fittedRows(analysis, decode) })
      : undefined,
  });
  program.hook("preAction", () => process.chdir(folder));
  await runProgram(program, words);
  // A monitor that is interrupted still reports the rows so far.
  if (process.exitCode === EXIT.interrupted) reply.error ??= { message: "interrupted", isInputError: false };
  process.exitCode = undefined;
  return reply.error ? { warnings: reply.warnings, error: reply.error } : reply;
}

function resultOf(report: Report, word: (text: string) => string, decode: (text: string) => string): Result {
  const reworded = new Map<string, string>();
  const json = mapTexts(report.json, (text) => {
    const printed = decode(withoutMarks(text));
    // A name with dashes in it has no spaces, or came encoded.
    if (/ .*--|--.* /.test(withoutMarks(text))) reworded.set(printed, word(text));
    return printed;
  });
  const { summary = [], remarks = [], tables, notes } = report;
  const { auto } = report.json as Pick<MonitorResult, "auto">;
  const shown = { json: null, records: [], ...mapTexts({ summary, remarks, tables, notes }, word) };
  return {
    json,
    reworded: Object.fromEntries(reworded),
    // The clients raise the warnings, and do not print them again.
    verdict: shown.summary.map((line) => line.replace(WARNING_BELOW, "the `diagnostics`")),
    choices: auto ? [...auto.reasons, sameResult(auto.options)].map(word) : [],
    text: render(shown, "text"),
    latex: render(shown, "latex"),
  };
}
