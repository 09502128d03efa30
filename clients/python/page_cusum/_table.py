"""A user's data as the file and the flags that the command takes."""

import csv
import datetime
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._cells import are_days, escape_name, is_dated, plain, spell, spell_times, unescape
from ._command import InputError, items

COLUMN_OPTIONS = ("y", "x", "subtract", "factor", "by", "index")
TIME_OPTIONS = ("train", "from", "to")
TIME_NAME = re.compile("date|datetime|timestamp|time|year|quarter|month|week|day|period", re.IGNORECASE)


def _as_frame(data: Any, name: str) -> pd.DataFrame:
    if hasattr(data, "to_pandas"):
        data = data.to_pandas()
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
    return isinstance(x, (pd.Series, pd.DataFrame))


class Table:
    """Columns under their escaped names, and the options that speak of them."""

    def __init__(self, data: Any, options: dict[str, Any]) -> None:
        frame = _as_frame(data, "y")
        self.rows = len(frame)
        self.options = dict(options)
        self._columns: list[tuple[str, pd.Series]] = []
        self._categorical: set[str] = set()
        self._add(frame)
        if "y" not in options and (frame.shape[1] == 1 or not isinstance(data, (pd.DataFrame, Mapping))):
            self.options["y"] = list(frame.columns)
        if _holds_values(options.get("x"), frame.columns):
            self.options["x"] = self._add_regressors(options["x"], frame.index)
        self._escape_options(frame.columns)
        if categories := self._named("x") & self._categorical:
            raise InputError(f'"{unescape(min(categories))}" is categorical: give it to factor, and not to x')
        self._choose_index(frame.index)
        for name in TIME_OPTIONS:
            if isinstance(options.get(name), (datetime.date, np.datetime64, pd.Period)):
                self.options[name] = self._spell_time(name, options[name])

    def _add(self, frame: pd.DataFrame) -> None:
        self._categorical |= {escape_name(name) for name in frame.select_dtypes("category")}
        self._columns += [
            (escape_name(name), plain(each.reset_index(drop=True))) for name, each in frame.items()
        ]

    def _add_regressors(self, x: Any, index: pd.Index) -> list[Any]:
        frame = _as_frame(x, "x")
        if len(frame) != len(index) or not (isinstance(x, (list, np.ndarray)) or frame.index.equals(index)):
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
            self.options["where"] = {escape_name(name): spell(pd.Series([each]))[0] for name, each in pairs}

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
        if "index" in self.options:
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
        if level.name is None and isinstance(level, pd.PeriodIndex) and level.freqstr[0] in "AY":
            name = "year"
        while any(name == taken for taken, _ in self._columns):
            name += "_"
        self._columns.append((name, column))
        return name

    def _column(self, name: str) -> pd.Series:
        return dict(self._columns).get(name)

    @property
    def _labels(self) -> pd.Series | None:
        index = self.options.get("index", [])
        return self._column(index[0]) if len(index) == 1 else None

    def _spell_time(self, option: str, value: Any) -> str:
        labels = self._labels
        if (
            labels is not None
            and isinstance(labels.dtype, pd.PeriodDtype)
            and not isinstance(value, pd.Period)
        ):
            value = pd.Period(value, labels.dt.freq)
        times = plain(pd.Series([value]))
        if labels is None or labels.dtype.kind != "M" or times.dtype.kind != "M":
            return str(spell(times)[0])
        zone = labels.dt.tz
        times = times.dt.tz_localize(zone) if times.dt.tz is None else times.dt.tz_convert(zone)
        if type(value) is datetime.date and option != "from":
            # A date takes in its whole local day.
            times += pd.DateOffset(days=1)
            times -= pd.Timedelta(microseconds=1000)
        return str(spell_times(times, are_days(labels))[0])

    def write(self, path: Path) -> None:
        """Columns that no option names are left out, unless the command may want to look among them."""
        names = {name for name, _ in self._columns}
        settled = "index" in self.options and self._named(*COLUMN_OPTIONS, "where") <= names
        wanted = self._named(*self.options) if settled else names
        columns = [(name, each) for name, each in self._columns if name in wanted]
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(name for name, _ in columns)
            writer.writerows(zip(*(spell(each).tolist() for _, each in columns), strict=True))

    def times(self, labels: pd.Series) -> pd.Series:
        """The command's labels as values of the user's own type, in the user's own time zone."""
        column = self._labels
        if column is None:
            return labels
        if column.dtype.kind == "M":
            times = pd.Series(
                np.array(labels.fillna("NaT").tolist(), dtype="datetime64[ms]"), index=labels.index
            )
            if column.dt.tz is None or are_days(column):
                return times.dt.tz_localize(column.dt.tz)
            return times.dt.tz_localize("UTC").dt.tz_convert(column.dt.tz)
        if isinstance(column.dtype, pd.PeriodDtype):
            is_fiscal = column.dt.freq.name[0] in "AYQ"
            known = dict(zip(spell(column), column, strict=True)) if is_fiscal else {}
            periods = [known.get(each, each) for each in labels.where(labels.notna(), None)]
            return pd.Series(pd.PeriodIndex(periods, freq=column.dt.freq), index=labels.index)
        if column.dtype.kind not in "iufm":
            return labels
        # pandas' own parser can be out in the last digit.
        numbers = labels.map(float, na_action="ignore").astype(float)
        return pd.to_timedelta(numbers, unit="s") if column.dtype.kind == "m" else numbers
