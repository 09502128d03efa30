"""The figure of a monitor: the data with the change, and each detector against its boundary."""

from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

from ._plot_simulation import title_of

PANEL_KEYS = ["response", "group", "kind", "coefficient"]
FIT, CHANGE = "#0072b2", "#d55e00"
DETECTOR_COLOURS = [FIT, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", CHANGE, "#444444"]


def _positions(time: pd.Series) -> pd.Series | None:
    """The times where they can go on an axis."""
    if isinstance(time.dtype, pd.PeriodDtype):
        return time.dt.start_time
    if time.dtype.kind == "m":
        return time.dt.total_seconds()
    if time.dtype.kind in "Miuf":
        return time
    numbers = pd.to_numeric(time, errors="coerce")
    if numbers.notna().all():
        return numbers
    time = time.str.replace(r"Q([1-4])$", lambda found: f"{3 * int(found[1]) - 2:02}", regex=True)
    if time.str.fullmatch(r"\d{4}-\d\d(-\d\d)?( [\d:.]+)?").all():
        return pd.Series(time.to_numpy().astype("datetime64[ms]"), index=time.index)
    return None


def _of_series(frame: pd.DataFrame, response: str, group: str) -> pd.DataFrame:
    return frame[(frame["response"] == response) & (frame["group"].fillna("") == group)]


def _legend(axis: Any) -> None:
    """Above the panel, where it hides nothing, and with each entry once."""
    handles, labels = axis.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    place = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
    axis.legend(entries.values(), entries, ncol=4, frameon=False, fontsize="small", columnspacing=1, **place)


def _plot_data(axis: Any, rows: pd.DataFrame, at: pd.Series, results: pd.DataFrame) -> None:
    axis.plot(at, rows["y"], color="0.25", linewidth=1)
    for _, stretch in rows.groupby("stretch"):
        training = at[stretch.index[stretch["training"]]]
        axis.axvspan(training.iloc[0], training.iloc[-1], color="0.92", label="training")
        axis.plot(at[stretch.index], stretch["fitted"], color=FIT, label="fit")
    row_of = dict(zip(rows["label"], rows.index, strict=True))
    alarms = results.dropna(subset="stop").sort_values("stop").drop_duplicates("stretch")
    labels = alarms[["label", "change.label", "change.fromLabel", "change.toLabel"]]
    for alarm, change, first, last in ([row_of.get(each) for each in own] for own in labels.to_numpy()):
        if first is not None and last is not None:
            axis.axvspan(at[first], at[last], color=CHANGE, alpha=0.18, linewidth=0)
        if change is not None:
            axis.axvline(at[change], color=CHANGE, label="change")
        if alarm is not None:
            axis.plot(at[[alarm]], rows["y"][[alarm]], "o", color="black", label="alarm")


def _plot_detectors(axis: Any, panel: pd.DataFrame, at: pd.Series) -> None:
    rules = list(panel["rule"].unique())
    for (rule, _), rows in panel.groupby(["rule", "stretch"], sort=False):
        colour = DETECTOR_COLOURS[rules.index(rule) % len(DETECTOR_COLOURS)]
        axis.plot(at[rows.index], rows["detector"], color=colour, label=rule)
        axis.plot(at[rows.index], rows["boundary"], "--", color=colour, label="boundary")
        alarm = rows[rows["crossed"]].head(1)
        axis.plot(at[alarm.index], alarm["detector"], "o", color="black")


def plot_monitoring(
    results: pd.DataFrame, trace: pd.DataFrame, rows: pd.DataFrame | None, max_panels: int
) -> Any:
    """The figure's axes are those of the detectors, then those of the data."""
    trace = trace.fillna({"group": "", "coefficient": ""}).assign(
        crossed=trace["detector"] > trace["boundary"]
    )
    alarms = results.dropna(subset="stop").rename(columns={"residuals": "kind"})
    alarmed = set(map(tuple, alarms[PANEL_KEYS].fillna("").to_numpy()))
    panels = sorted(trace.groupby(PANEL_KEYS, sort=False), key=lambda each: each[0] not in alarmed)
    shown = panels[:max_panels]
    parts = 1 if rows is None or rows.empty else 2
    # A lone series stands above its detector; with more, each stands beside its own.
    height, width = (parts, 1) if len(shown) == 1 else (len(shown), parts)
    figure = plt.figure(figsize=(4 + 4 * width, 0.6 + 2.4 * height), layout="constrained")
    if len(shown) < len(panels):
        figure.suptitle(f"{len(shown)} of {len(panels)}")
    axes = [figure.add_subplot(height, width, parts * (n + 1)) for n in range(len(shown))]

    for n, ((response, group, kind, coefficient), panel) in enumerate(shown):
        own = _of_series(rows, response, group) if rows is not None else pd.DataFrame()
        at, titled = _positions(panel["time"]), axes[n]
        axes[n].set_ylabel(title_of(["detector", "" if kind == "plain" else kind, coefficient]))
        if not own.empty:
            titled = figure.add_subplot(height, width, 2 * n + 1, sharex=axes[n])
            times = _positions(own["time"])
            if times is None or at is None:
                times = pd.Series(range(1, len(own) + 1), own.index)
                at = panel["label"].map(dict(zip(own["label"], times, strict=True)))
                axes[n].set_xlabel("row")
            _plot_data(titled, own, times, _of_series(results, response, group))
            _legend(titled)
        elif at is None:
            at = panel.groupby("rule").cumcount() + 1
            axes[n].set_xlabel("monitored row")
        _plot_detectors(axes[n], panel, at)
        _legend(axes[n])
        titled.set_title(title_of([response, group]), loc="left")
    return figure
