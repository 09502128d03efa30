"""A user's data as the file and the flags that the command takes."""

import csv
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._cells import escape_name, plain, spell, unescape
from ._command import items
from ._errors import InputError
from ._times import is_dated, is_time, spell_limit

COLUMN_OPTIONS = ("y", "x", "subtract", "factor", "by", "index")
TIME_OPTIONS = ("train", "from", "to")
POSITIONAL = (list, np.ndarray, pd.Categorical)
TIME_NAME = re.compile("date|datetime|timestamp|time|year|quarter|month|week|day|period", re.IGNORECASE)


def _as_frame(data: Any, name: str) -> pd.DataFrame:
    if hasattr(data, "to_pandas"):
        data = data.to_pandas()
    if isinstance(data, (pd.Categorical, pd.Index)):
        data = pd.Series(data)
    if isinstance(data, pd.Series):
        return data.to_frame(name if data.name is None else data.name)
    if isinstance(data, (pd.DataFrame, Mapping)):
        return pd.DataFrame(data)
    frame = pd.DataFrame(data)
    if isinstance(frame.columns, pd.RangeIndex):
        frame.columns = [name] if frame.shape[1] == 1 else [f"{name}{n}" for n in frame.columns]
    return frame


def _holds_values(x: Any, names: pd.Index) -> bool:
    """Whether `x` is the regressors themselves, rather than their names."""
    if isinstance(x, (list, np.ndarray)) and len(x) > 0:
        return not isinstance(x[0], (str, tuple)) and (np.ndim(x) > 1 or len(x) > len(names))
    return isinstance(x, (pd.Series, pd.DataFrame, pd.Categorical))


def with_limits(options: dict[str, Any], labels: pd.Series | None) -> dict[str, Any]:
    """The options, with the times among them as text."""
    limits = [name for name in TIME_OPTIONS if is_time(options.get(name))]
    return options | {name: spell_limit(options[name], name != "from", labels) for name in limits}


class Table:
    """Columns under their escaped names, and the options that speak of them."""

    def __init__(self, data: Any, options: dict[str, Any]) -> None:
        frame = _as_frame(data, "y")
        self.options = dict(options)
        self._columns: list[tuple[str, pd.Series]] = []
        self._categorical: set[str] = set()
        self._add(frame)
        are_responses = frame.shape[1] == 1 or not isinstance(data, (pd.DataFrame, Mapping))
        if are_responses and "y" not in options and not options.get("stack"):
            self.options["y"] = list(frame.columns)
        if _holds_values(options.get("x"), frame.columns):
            self.options["x"] = self._add_regressors(options["x"], frame.index)
        self._escape_options(frame.columns)
        if categories := self._named("x", "subtract") & self._categorical:
            name = unescape(min(categories))
            raise InputError(f'"{name}" is categorical, so it is no number: give it to factor')
        self._choose_index(frame.index)
        self._spell_conditions()
        self.options = with_limits(self.options, self.labels)
        self.values = len(frame) * (frame.shape[1] if self._picks_responses else len(self.options["y"]))

    @property
    def _picks_responses(self) -> bool:
        """Whether the command is left to find them."""
        return bool(self.options.get("y", ["all"]) == ["all"])

    def _add(self, frame: pd.DataFrame) -> None:
        self._categorical |= {escape_name(name) for name in frame.select_dtypes("category")}
        self._columns += [
            (escape_name(name), plain(each.reset_index(drop=True))) for name, each in frame.items()
        ]

    def _add_regressors(self, x: Any, index: pd.Index) -> list[Any]:
        frame = _as_frame(x, "x")
        if len(frame) != len(index) or not (isinstance(x, POSITIONAL) or frame.index.equals(index)):
            raise InputError("x must have the same rows as the data")
        self._add(frame)
        return list(frame.columns)

    def _escape_options(self, names: pd.Index) -> None:
        for option in COLUMN_OPTIONS:
            value = self.options.get(option)
            if value is not None and not (isinstance(value, str) and value == "none" and value not in names):
                is_one = isinstance(value, tuple) and value in list(names)
                self.options[option] = [escape_name(each) for each in ([value] if is_one else items(value))]
        if "where" in self.options:
            pairs = self.options["where"].items()
            self.options["where"] = {escape_name(name): values for name, values in pairs}

    def _spell_conditions(self) -> None:
        """Each value of `where` is spelled as the cells of its column are."""
        for name, values in self.options.get("where", {}).items():
            column = self._column(name)
            self.options["where"][name] = [
                spell_limit(each, False, column)
                if is_time(each) and column is not None and is_dated(column)
                else spell(pd.Series([each]))[0]
                for each in values
            ]

    def _named(self, *options: str) -> set[str]:
        values = [self.options[option] for option in options if option in self.options]
        return {each for value in values for each in items(value) if isinstance(each, str)}

    def _choose_index(self, index: pd.Index) -> None:
        """Labels come from the one level or column of dates, else the index, else the command's choice."""
        in_use = self._named(*COLUMN_OPTIONS, "where")
        has_time = any(
            is_dated(each) or TIME_NAME.fullmatch(name)
            for name, each in self._columns
            if name not in self._named("y")
        )
        # Unnamed whole numbers are mostly what sorting or filtering left of the row numbers.
        if (
            index.names == [None]
            and index.dtype.kind in "iu"
            and (has_time or not index.is_monotonic_increasing or 0 in index)
        ):
            levels = []
        else:
            levels = [self._add_level(index.get_level_values(n)) for n in range(index.nlevels)]
        if self.options.get("stack"):
            # The command looks for the years in the first column, and makes its own labels.
            self._columns.sort(key=lambda column: column[0] not in levels)
        if "index" in self.options or self.options.get("stack"):
            return
        levels = [name for name in levels if name not in self._named("by", "where")]
        dated = [name for name, each in self._columns if is_dated(each) and name not in in_use]
        dated = [name for name in levels if is_dated(self._column(name))] or dated
        if len(dated) == 1:
            self.options["index"] = dated
        elif levels and (not has_time or any(TIME_NAME.match(name) for name in levels)):
            self.options["index"] = levels

    def _add_level(self, level: pd.Index) -> str:
        column = plain(pd.Series(level))
        name = "time" if level.name is None else escape_name(level.name)
        # The command tells years from other numbers by this name.
        are_years = self.options.get("stack") or (
            isinstance(level, pd.PeriodIndex) and level.freqstr[0] in "AY"
        )
        if level.name is None and are_years:
            name = "year"
        while any(name == taken for taken, _ in self._columns):
            name += "_"
        self._columns.append((name, column))
        return name

    def _column(self, name: str) -> pd.Series:
        return dict(self._columns).get(name)

    @property
    def labels(self) -> pd.Series | None:
        index = self.options.get("index", [])
        return self._column(index[0]) if len(index) == 1 else None

    def write(self, path: Path) -> None:
        """Columns that no option names are left out, unless the command may want to look among them."""
        names = {name for name, _ in self._columns}
        wanted = self._named(*self.options)
        is_settled = "index" in self.options and self._named(*COLUMN_OPTIONS, "where") <= names
        if "state" in self.options:
            wanted = names
        elif self._picks_responses:
            # The command would take the labels of categories for numbers.
            wanted |= {name for name in names if name not in self._categorical or TIME_NAME.fullmatch(name)}
        elif not is_settled:
            wanted = names
        columns = [(name, each) for name, each in self._columns if name in wanted]
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(name for name, _ in columns)
            writer.writerows(zip(*(spell(each).tolist() for _, each in columns), strict=True))
