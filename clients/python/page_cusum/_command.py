"""A call's options as the command's flags, and its reply as a value, warnings or an exception."""

import os
import re
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ._errors import CommandError, InputError, PageCusumWarning
from ._process import ask


def items(value: Any) -> list[Any]:
    """An option's one value or several."""
    return list(value) if pd.api.types.is_list_like(value) else [value]


def word(value: Any) -> str:
    """A value as text. A float gets the shortest digits that give it back, and a whole one no point."""
    if pd.api.types.is_float(value):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def flags(options: Mapping[str, Any]) -> list[str]:
    """Each value is joined to its flag, so that none can pass for another. Lists of lists repeat the flag."""
    words = []
    for name, value in options.items():
        flag = "--" + re.sub("_|(?=[A-Z])", "-", name.rstrip("_")).lower()
        if flag in ("--format", "--help"):
            raise InputError(f"`{name}` is no argument here: results come as data frames")
        if value is None or pd.api.types.is_bool(value):
            words += [flag] if value else []
        elif isinstance(value, Mapping):
            words += [f"{flag}={key}={word(each)}" for key, values in value.items() for each in items(values)]
        elif values := items(value):
            lists = map(items, values) if all(map(pd.api.types.is_list_like, values)) else [values]
            words += [f"{flag}={','.join(map(word, each))}" for each in lists]
    return words


def _folder() -> str:
    try:
        return os.getcwd()
    except FileNotFoundError:
        return tempfile.gettempdir()


def run(
    name: str, options: Mapping[str, Any], *files: Path, table: Path | None = None, rows: bool = False
) -> Any:
    """The reply to one command. `table` is the file that was written from the user's data, if any."""
    words = [name, "--format=json", *flags(options), "--", *map(str, files)]
    reply = ask({"words": words, "folder": _folder(), "table": table and str(table), "rows": rows})
    for message in reply["warnings"]:
        warnings.warn(message, PageCusumWarning, stacklevel=3)
    if error := reply.get("error"):
        raise (InputError if error["isInputError"] else CommandError)(error["message"])
    return reply
