"""Monitoring a user's data."""

import io
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._cells import unescape
from ._command import run
from ._errors import InputError
from ._input import as_input
from ._report import Reported, report_of
from ._times import time_reader

TimeReader = Callable[[pd.Series], pd.Series]

KEYS = ["response", "group", "stretch"]
TEXT_COLUMNS = ["response", "group", "label", "coefficient"]
NUMBER_COLUMNS = ["y", "residual", "detector", "boundary"]
ROW_COLUMNS = ["stop", "onset", "change.row", "change.fromRow", "change.toRow"]
# Each column of times in the results, and the column of labels that it is read from.
TIME_COLUMNS = {
    "time": "label",
    "onsetTime": "onsetLabel",
    "change.time": "change.label",
    "change.fromTime": "change.fromLabel",
    "change.toTime": "change.toLabel",
}
SHOWN = (
    "response group stretch residuals coefficient detector label change.label direction shift "
    "statistic critical pValue pValueBound error"
)


@dataclass(repr=False, eq=False)
class Monitoring(Reported):
    """What :func:`monitor` found."""

    json: dict[str, Any]
    """All that the command printed."""
    results: pd.DataFrame
    """A row for each series, stretch, kind of residual and detector."""
    trace: pd.DataFrame | None
    """Each monitored row's residual, detector and boundary."""
    rows: pd.DataFrame | None = None
    """Each row's response, fitted value and residual, training rows included."""
    _reworded: dict[str, str] = field(default_factory=dict)

    @property
    def coefficients(self) -> pd.DataFrame:
        """The training fit, with a row for each series and stretch."""
        rows = [(key, each["coefficients"]) for key, each in _stretches(self.json) if "coefficients" in each]
        index = pd.MultiIndex.from_frame(pd.DataFrame([key for key, _ in rows], columns=KEYS))
        return pd.DataFrame([fit for _, fit in rows], index=index)

    @property
    def diagnostics(self) -> pd.DataFrame:
        """Reasons to doubt the result. Empty where all is well."""
        rows = [
            key | found | {"message": self._reworded.get(found["message"], found["message"])}
            for key, each in _stretches(self.json)
            for found in each.get("diagnostics", [])
        ]
        return pd.DataFrame(rows, columns=[*KEYS, "kind", "value", "message"])

    @property
    def sensitivity(self) -> pd.DataFrame:
        """Where there is no alarm: in about how many `rows` a lasting `shift` from now on would show."""
        rows = [
            key | result | shift
            for key, each in _stretches(self.json)
            for result in each.get("results", [])
            for shift in result.get("sensitivity") or []
        ]
        columns = [*KEYS, "residuals", "coefficient", "detector", "sds", "shift", "rows"]
        return pd.DataFrame(rows, columns=columns).astype({"rows": "Int64"})

    @property
    def fitted(self) -> pd.Series | pd.DataFrame:
        """The training fit's value for every row, by time. Several series are the columns of a frame."""
        return self._by_time("fitted")

    @property
    def residuals(self) -> pd.Series | pd.DataFrame:
        """The response less :attr:`fitted`."""
        return self._by_time("residual")

    def _by_time(self, column: str) -> pd.Series | pd.DataFrame:
        rows = self.rows
        if rows is None or rows.empty:
            raise InputError("no rows were kept: large data need `trace=True`, and a saved state holds none")
        keys = ["response", "group"] if rows["group"].notna().any() else ["response"]
        series = {
            key: each.set_index("time")[column]
            for key, each in rows.groupby(keys if len(keys) > 1 else keys[0], sort=False)
        }
        if len(series) == 1:
            return next(iter(series.values())).rename(rows["response"].iloc[0])
        return pd.concat(series, axis="columns", names=keys, sort=rows["time"].dtype != object)

    def __repr__(self) -> str:
        shown = self.results.filter(SHOWN.split())
        alike = [name for name in ("stretch", "residuals", "detector") if name in shown]
        return self._show(shown.drop(columns=[name for name in alike if shown[name].nunique() < 2]))

    def plot(self, max_panels: int = 6) -> Any:
        """Matplotlib's figure of the data, the change and the detectors, series with alarms first."""
        from ._plot_monitor import plot_monitoring

        if self.trace is None or self.trace.empty:
            raise InputError(
                "there is no trace to plot: it needs monitored rows, and `trace=True` for large data"
            )
        return plot_monitoring(self.results, self.trace, self.rows, max_panels)


def _stretches(json: dict[str, Any]) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    for series in json["series"]:
        for number, stretch in enumerate([series, *series.get("restarts", [])], 1):
            yield {"response": series["response"], "group": series["group"], "stretch": number}, stretch


def _flat(result: dict[str, Any]) -> dict[str, Any]:
    change = {f"change.{name}": value for name, value in (result.get("change") or {}).items()}
    return {name: value for name, value in result.items() if name not in ("change", "sensitivity")} | change


def _results(reply: dict[str, Any], times_of: TimeReader) -> pd.DataFrame:
    records = [
        key | _flat(result) | {"error": reply["reworded"].get(each.get("error"), each.get("error"))}
        for key, each in _stretches(reply["json"])
        for result in each.get("results", [{}])
    ]
    longest: dict[str, Any] = max(records, key=len, default={})
    # Column by column, since pandas takes a millisecond for each change to a frame.
    columns: dict[str, Any] = {
        name: [record.get(name) for record in records]
        for name in [*longest, *ROW_COLUMNS, *TIME_COLUMNS.values()]
    }
    columns |= {name: pd.array(columns[name], dtype="Int64") for name in ROW_COLUMNS}
    for time, label in TIME_COLUMNS.items():
        labels = pd.Series(columns[label], dtype=object)
        columns |= {label: labels, time: times_of(labels)}
    return pd.DataFrame(columns)


def _read_trace(path: Path, times_of: TimeReader, is_escaped: bool) -> pd.DataFrame:
    # Left to guess, pandas takes a whole number beyond 64 bits for text.
    types = dict.fromkeys(TEXT_COLUMNS, object) | dict.fromkeys(NUMBER_COLUMNS, float)
    text = path.read_bytes()
    trace = pd.read_csv(
        io.BytesIO(text), dtype=types, keep_default_na=False, na_values=[""], float_precision="round_trip"
    )
    for name in TEXT_COLUMNS if b"'" in text or b"%" in text else []:
        # The apostrophe keeps spreadsheets from running a cell as a formula.
        spellings = {each: re.sub(r"^'(?=[-+=@])", "", each) for each in trace[name].dropna().unique()}
        if is_escaped:
            spellings = {key: unescape(each) for key, each in spellings.items()}
        trace[name] = trace[name].map(spellings).astype(object)
    trace["time"] = times_of(trace["label"])
    return trace


def _rows(reply: dict[str, Any], times_of: TimeReader) -> pd.DataFrame:
    rows, series = reply["rows"], reply["json"]["series"]
    places = np.array(rows["series"], dtype=int) - 1
    names = {key: np.array([each[key] for each in series], object)[places] for key in ("response", "group")}
    labels = pd.Series(rows["label"], dtype=object)
    y, fitted = (np.array(rows[name], dtype=float) for name in ("y", "fitted"))
    place = {"stretch": pd.array(rows["stretch"], dtype="Int64"), "label": labels, "time": times_of(labels)}
    values = {"training": np.array(rows["training"], bool), "y": y, "fitted": fitted, "residual": y - fitted}
    return pd.DataFrame(names | place | values)


def monitor(data: Any, *, trace: bool | str | os.PathLike[str] | None = None, **options: Any) -> Monitoring:
    """Fit a regression to the first rows, and monitor the rest for a change.

    ``data`` is a data frame, a series, an array or a file's path. ``y`` and ``x`` name columns; ``x`` may
    also hold the regressors themselves. Without ``train``, the training period and the model are chosen
    from the data. ``trace`` says whether to keep each row, for plots and residuals: by default they are
    kept unless the data are large. All else is a flag of ``page-cusum monitor``.

    >>> monitor(frame, y="flow", train=25).results
    """
    with tempfile.TemporaryDirectory(prefix="page-cusum-") as folder:
        given = as_input(data, options, folder)
        traced = given.is_small if trace is None else trace
        trace_path = Path(folder, "trace.csv") if traced is True else Path(traced) if traced else None
        # A file for the trace is the way to follow data that are too large to hold.
        has_rows = traced is True or (bool(traced) and given.is_small)
        options = given.options | {"trace": trace_path}
        reply = run("monitor", options, given.path, table=given.written, rows=has_rows)
        times_of = time_reader(given.table.labels if given.table else None)
        return Monitoring(
            reply["json"],
            _results(reply, times_of),
            _read_trace(trace_path, times_of, given.table is not None) if trace_path else None,
            _rows(reply, times_of) if has_rows else None,
            reply["reworded"],
            **report_of(reply),
        )
