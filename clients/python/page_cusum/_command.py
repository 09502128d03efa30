"""Finding the command, and running it."""

import functools
import json
import os
import re
import shutil
import subprocess
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

MIN_VERSION = (1, 1, 0)
HOW_TO_INSTALL = (
    "Install Node 20 or later, and run `npm ci` in a clone of page-cusum. Then set the environment variable "
    "PAGE_CUSUM to the clone's dist/cli.js, or put the command on the PATH with `npm link`."
)
PREFIX = "page-cusum: "
# Exit statuses. An alarm under `fail_on_alarm` still comes with its result.
SUCCESSES, BAD_INPUT = (0, 3), 2
# The time that the command gets to save its checkpoint when it is told to stop.
GRACE_SECONDS = 5


class CommandError(RuntimeError):
    """The command failed."""


class InputError(CommandError, ValueError):
    """The data or the options were refused."""


class CommandNotFoundError(CommandError):
    """The command is missing, or too old."""


class PageCusumWarning(UserWarning):
    """A diagnostic, or a notice of something that the command assumed."""


def _locate() -> tuple[str, ...]:
    named = os.path.expanduser(os.environ.get("PAGE_CUSUM", ""))
    found = named if os.path.isfile(named) else shutil.which(named or "page-cusum")
    if not found:
        cause = f"PAGE_CUSUM names {named}, which is no file" if named else "page-cusum is not on the PATH"
        raise CommandNotFoundError(f"{cause}. {HOW_TO_INSTALL}")
    path = Path(found).absolute()
    if path.suffix.lower() == ".cmd":
        # npm's launcher for Windows would put the arguments through a shell.
        modules = path.parent.parent if path.parent.name == ".bin" else path.parent / "node_modules"
        path = modules / "page-cusum/dist/cli.js"
    if path.suffix != ".js":
        return (str(path),)
    node = shutil.which("node")
    if not node:
        raise CommandNotFoundError(f"node is not on the PATH. {HOW_TO_INSTALL}")
    return (node, str(path))


def _execute(words: list[str]) -> tuple[int, str, str]:
    pipe = subprocess.PIPE
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe) as child:
        try:
            output, messages = child.communicate()
        except BaseException:
            child.terminate()
            try:
                child.wait(GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                pass
            finally:
                child.kill()
                child.wait()
            raise
    return child.returncode, output.decode(errors="replace"), messages.decode(errors="replace")


@functools.cache
def _checked(command: tuple[str, ...]) -> tuple[str, ...]:
    try:
        _, output, messages = _execute([*command, "--version"])
    except OSError as error:
        output, messages = "", str(error)
    version = re.match(r"(\d+)\.(\d+)\.(\d+)", output)
    if not version:
        raise CommandNotFoundError(f"{command[-1]} gives no version: {messages.strip()}. {HOW_TO_INSTALL}")
    if tuple(map(int, version.groups())) < MIN_VERSION:
        needed = ".".join(map(str, MIN_VERSION))
        raise CommandNotFoundError(
            f"{command[-1]} is version {version[0]}, older than {needed}. {HOW_TO_INSTALL}"
        )
    return command


def items(value: Any) -> list[Any]:
    """An option's one value or several."""
    return list(value) if pd.api.types.is_list_like(value) else [value]


def word(value: Any) -> str:
    """A value as text. A float gets the shortest digits that give it back, and a whole one no point."""
    if pd.api.types.is_float(value):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def flags(options: Mapping[str, Any]) -> list[str]:
    """Each value is joined to its flag, so that none can pass for another flag."""
    words = []
    for name, value in options.items():
        flag = "--" + re.sub("_|(?=[A-Z])", "-", name.rstrip("_")).lower()
        if flag in ("--format", "--help"):
            raise InputError(f"{name} is no option here: results come as data frames")
        if value is None or pd.api.types.is_bool(value):
            words += [flag] if value else []
        elif isinstance(value, Mapping):
            words += [f"{flag}={key}={word(each)}" for key, each in value.items()]
        elif items(value):
            words.append(f"{flag}={','.join(map(word, items(value)))}")
    return words


def run(name: str, options: Mapping[str, Any], *files: str, reword: Callable[[str], str] = str) -> Any:
    """The JSON of one command. Its notices become warnings, and its failure an exception."""
    words = [*_checked(_locate()), name, "--format=json", *flags(options), "--", *files]
    status, output, messages = _execute(words)
    notices = [reword(line.removeprefix(PREFIX)) for line in messages.split("\n") if line.startswith(PREFIX)]
    cause = notices.pop() if notices and status not in SUCCESSES else messages.strip()
    for notice in notices:
        warnings.warn(notice, PageCusumWarning, stacklevel=3)
    if status not in SUCCESSES:
        kind = InputError if status == BAD_INPUT else CommandError
        raise kind(cause or f"page-cusum ended with status {status}")
    # A shard's result is its checkpoint.
    return json.loads(output) if output.strip() else {"cells": []}
