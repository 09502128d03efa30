"""Monitoring a user's data."""

import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ._cells import unescape
from ._command import InputError, items, run
from ._table import Table

# Beyond these, writing and reading the trace would take longer than the monitoring.
MAX_TRACED_ROWS, MAX_TRACED_BYTES = 100_000, 2_000_000
TEXT_COLUMNS = ["response", "group", "label", "coefficient"]
NUMBER_COLUMNS = ["y", "residual", "detector", "boundary"]
SHOWN = (
    "response group stretch residuals coefficient detector label stop direction shift onsetLabel "
    "statistic critical pValue pValueBound error"
)


@dataclass(repr=False, eq=False)
class Monitoring:
    """What :func:`monitor` found."""

    json: dict[str, Any]
    """All that the command printed."""
    results: pd.DataFrame
    """A row for each series, stretch, kind of residual and detector."""
    trace: pd.DataFrame | None
    """Each monitored row's residual, detector and boundary."""

    @property
    def coefficients(self) -> pd.DataFrame:
        """The training fit, with a row for each series and stretch."""
        rows = [(key, each["coefficients"]) for key, each in _stretches(self.json) if "coefficients" in each]
        index = pd.MultiIndex.from_frame(
            pd.DataFrame([key for key, _ in rows], columns=["response", "group", "stretch"])
        )
        return pd.DataFrame([fit for _, fit in rows], index=index)

    @property
    def diagnostics(self) -> pd.DataFrame:
        """Reasons to doubt the false-alarm rate. Empty where all is well."""
        rows = [key | found for key, each in _stretches(self.json) for found in each.get("diagnostics", [])]
        return pd.DataFrame(rows, columns=["response", "group", "stretch", "kind", "value", "message"])

    def __repr__(self) -> str:
        training, monitoring = (self.json["data"][period]["rows"] for period in ("training", "monitoring"))
        shown = self.results.filter(SHOWN.split()).dropna(axis="columns", how="all")
        if not self.json["settings"]["restart"]:
            shown = shown.drop(columns="stretch")
        alarms = self.results["stop"].notna().sum()
        # `na_rep` is for floats alone: the other columns would show None and <NA>.
        others = shown.select_dtypes(exclude=float).astype(object)
        shown = shown.assign(**others.where(others.notna(), ""))
        table = shown.to_string(index=False, na_rep="", max_rows=pd.get_option("display.max_rows"))
        return f"Training rows: {training}. Monitored rows: {monitoring}. Alarms: {alarms}.\n{table}"

    def plot(self, max_panels: int = 6) -> Any:
        """Matplotlib's figure of the detectors against their boundaries, those with alarms first."""
        from ._plots import plot_monitoring

        if self.trace is None or self.trace.empty:
            raise InputError(
                "there is no trace to plot: it needs monitored rows, and trace=True for large data"
            )
        return plot_monitoring(self.trace, max_panels)


def _stretches(json: dict[str, Any]) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    for series in json["series"]:
        for number, stretch in enumerate([series, *series.get("restarts", [])], 1):
            yield {"response": series["response"], "group": series["group"], "stretch": number}, stretch


def _results(json: dict[str, Any], table: Table | None) -> pd.DataFrame:
    rows = [
        key | result | {"error": each.get("error")}
        for key, each in _stretches(json)
        for result in each.get("results", [{}])
    ]
    frame = pd.DataFrame(rows)
    first: dict[str, Any] = max(rows, key=len, default={})
    frame = frame.reindex(columns=list(dict.fromkeys([*first, "stop", "onset", "label", "onsetLabel"])))
    frame = frame.astype({"stop": "Int64", "onset": "Int64", "label": object, "onsetLabel": object})
    for time, label in (("time", "label"), ("onsetTime", "onsetLabel")):
        frame[time] = table.times(frame[label]) if table else frame[label]
    return frame


def _read_trace(path: str | Path, table: Table | None) -> pd.DataFrame:
    # Left to guess, pandas takes a whole number beyond 64 bits for text.
    types = dict.fromkeys(TEXT_COLUMNS, object) | dict.fromkeys(NUMBER_COLUMNS, float)
    trace = pd.read_csv(
        path, dtype=types, keep_default_na=False, na_values=[""], float_precision="round_trip"
    )
    for name in TEXT_COLUMNS:
        # The apostrophe keeps spreadsheets from running a cell as a formula.
        spellings = {each: re.sub(r"^'(?=[-+=@])", "", each) for each in trace[name].dropna().unique()}
        trace[name] = (
            trace[name]
            .map({key: unescape(each) if table else each for key, each in spellings.items()})
            .astype(object)
        )
    trace["time"] = table.times(trace["label"]) if table else trace["label"]
    return trace


def _conditions(where: Any) -> dict[Any, Any]:
    if isinstance(where, Mapping):
        return dict(where)
    pairs = [each.split("=", 1) for each in items(where)]
    if any(len(pair) != 2 for pair in pairs) or len(dict(pairs)) < len(pairs):
        raise InputError('where takes {"column": value} or "column=value", with each column once')
    return dict(pairs)


def monitor(data: Any, *, trace: bool | str | os.PathLike[str] | None = None, **options: Any) -> Monitoring:
    """Fit a regression to the first rows, and monitor the rest for a change.

    ``data`` is a data frame, a series, an array or a file's path. ``y`` and ``x`` name columns; ``x`` may
    also hold the regressors themselves. ``trace`` says whether to keep each row's detector, for plots: by
    default it is kept unless the data are large. All else is a flag of ``page-cusum monitor``.

    >>> monitor(frame, y="flow", train=25).results
    """
    options = {name.rstrip("_"): value for name, value in options.items() if value is not None}
    if "where" in options:
        options["where"] = _conditions(options["where"])
    with tempfile.TemporaryDirectory(prefix="page-cusum-") as folder:
        table = None if isinstance(data, (str, os.PathLike)) else Table(data, options)
        if table:
            path = Path(folder, "data.csv")
            table.write(path)
            options = table.options | {"literal": True}
            is_small = table.rows * len(options.get("y", [])) <= MAX_TRACED_ROWS
        else:
            path = Path(data).expanduser()
            is_small = path.is_file() and path.stat().st_size <= MAX_TRACED_BYTES
        traced = is_small if trace is None else trace
        trace_path = Path(folder, "trace.csv") if traced is True else Path(traced) if traced else None

        def reword(message: str) -> str:
            """Speaks of the user's rows, counted from 1, and not of the file's lines."""
            if not table:
                return message
            place = re.escape(str(path)) + r", line(s?) (\d+)(?: and (\d+))?"
            rows = re.sub(
                place,
                lambda at: f"row{at[1]} " + " and ".join(str(int(n) - 1) for n in at.groups()[1:] if n),
                message,
            )
            return str(unescape(rows.replace(str(path), "the data")))

        json = run("monitor", options | {"trace": trace_path}, str(path), reword=reword)
        json = unescape(json) if table else json
        return Monitoring(json, _results(json, table), _read_trace(trace_path, table) if trace_path else None)
