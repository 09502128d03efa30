"""A file for the command to read, and the options that go with it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._command import items
from ._errors import InputError
from ._table import Table, with_limits

# Beyond these, handing back every row would take longer than the monitoring.
MAX_TRACED_VALUES, MAX_TRACED_BYTES = 100_000, 2_000_000


@dataclass
class Input:
    path: Path
    options: dict[str, Any]
    table: Table | None
    """None for a file of the user's."""
    is_small: bool

    @property
    def written(self) -> Path | None:
        return self.path if self.table else None


def _conditions(where: Any) -> dict[Any, list[Any]]:
    """Each column with the values that it may have."""
    if isinstance(where, Mapping):
        conditions = {name: items(values) for name, values in where.items()}
        if empty := [name for name, values in conditions.items() if not values]:
            raise InputError(f'`where` gives no value for "{empty[0]}"')
        return conditions
    conditions = {}
    for each in items(where):
        if not isinstance(each, str) or "=" not in each:
            raise InputError('`where` takes {"column": values} or "column=value"')
        name, value = each.split("=", 1)
        conditions.setdefault(name, []).append(value)
    return conditions


def as_input(data: Any, options: dict[str, Any], folder: str) -> Input:
    """Data in memory are written into `folder`."""
    options = {name.rstrip("_"): value for name, value in options.items() if value is not None}
    if "where" in options:
        options["where"] = _conditions(options["where"])
    if isinstance(data, (str, os.PathLike)):
        path = Path(data).expanduser()
        is_small = path.is_file() and path.stat().st_size <= MAX_TRACED_BYTES
        return Input(path, with_limits(options, None), None, is_small)
    table, path = Table(data, options), Path(folder, "data.csv")
    table.write(path)
    return Input(path, table.options | {"literal": True}, table, table.values <= MAX_TRACED_VALUES)
