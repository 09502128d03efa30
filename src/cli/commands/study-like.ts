// The flags of `study --like`. They are taken from `monitor` itself, so that the two cannot drift apart.
import { Command, type Option } from "commander";
import { InputError } from "../../base/errors.ts";
import type { Run, StudyTask, Task } from "../../engine/runs/run.ts";
import type { LikeRequest } from "../../study/like/request.ts";
import { addMonitorCommand } from "../monitor/command.ts";

/** These groups of `monitor`'s help have no meaning here. The flags of the first are taken only to be refused in words. */
const [MANY_SERIES, ...NOT_TAKEN] = ["Many series, many changes:", "Output:", "A daily job:"];

export type LikeFlags = Omit<LikeRequest, "join"> & { like: string; join?: string };

/** Adds the flags that `study` lacks, and gives the names of their options. */
export function addLikeFlags(command: Command): string[] {
  const program = new Command();
  addMonitorCommand(program);
  const isNew = ({ long, helpGroupHeading = "" }: Option): boolean =>
    !NOT_TAKEN.includes(helpGroupHeading) && command.options.every((option) => option.long !== long);
  const options = program.commands[0].options.filter(isNew);
  const heading = "A study of your own file (--train may be a date, and the defaults are monitor's):";
  command
    .optionsGroup(heading)
    .option("--like <file>", "keep this file's regressors, and draw errors like its training residuals");
  for (const option of options) {
    option.makeOptionMandatory(false).hideHelp(option.hidden || option.helpGroupHeading === MANY_SERIES);
    command.addOption(option.helpGroup(heading));
  }
  return options.map((option) => option.attributeName());
}

/** `study` takes lists where `monitor` takes one value. */
function single(option: string, values: unknown): number | undefined {
  const list = (values ?? []) as number[];
  if (list.length > 1)
    throw new InputError(`'like' takes one '${option}', as monitor does, not ${list.length}`);
  return list[0];
}

export async function planLike(flags: LikeFlags, earlier?: Task): Promise<Run<StudyTask>> {
  const [{ likeRun }, { nodePlatform }, { fileSource }] = await Promise.all([
    import("../../study/like/request.ts"),
    import("../../node/platform.ts"),
    import("../../node/sources.ts"),
  ]);
  const done = new AbortController();
  try {
    const request = {
      ...flags,
      gamma: single("gamma", flags.gamma),
      alpha: single("alpha", flags.alpha),
      join: flags.join === undefined ? undefined : fileSource(flags.join, done.signal),
    };
    return await likeRun(nodePlatform, fileSource(flags.like, done.signal), request, earlier);
  } finally {
    done.abort();
  }
}
