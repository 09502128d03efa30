"""Figures. Only this module needs Matplotlib."""

from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

PANEL_KEYS = ["response", "group", "kind", "coefficient"]
DESIGN_KEYS = ["detector", "residuals", "coefficient", "train", "changeAt", "alternative", "gamma", "alpha"]


def _title(values: Any) -> str:
    """Dollar signs would start a formula."""
    return ", ".join(str(each) for each in values if pd.notna(each) and each != "").replace("$", r"\$")


def _positions(panel: pd.DataFrame) -> pd.Series:
    """The rows' times where they can go on an axis, else their count."""
    time = panel["time"]
    if isinstance(time.dtype, pd.PeriodDtype):
        return time.dt.start_time.rename("")
    if time.dtype.kind == "m":
        return time.dt.total_seconds().rename("seconds")
    if time.dtype.kind in "Miuf":
        return time.rename("")
    numbers = pd.to_numeric(time, errors="coerce")
    if numbers.notna().all():
        return numbers.rename("")
    if time.str.fullmatch(r"\d{4}-\d\d(-\d\d)?( [\d:.]+)?").all():
        return pd.Series(time.to_numpy().astype("datetime64[ms]"), index=panel.index, name="")
    return panel.groupby("rule").cumcount().add(1).rename("monitored row")


def plot_monitoring(trace: pd.DataFrame, max_panels: int) -> Any:
    trace = trace.fillna({"group": "", "coefficient": ""}).assign(
        crossed=trace["detector"] > trace["boundary"]
    )
    panels = sorted(trace.groupby(PANEL_KEYS, sort=False), key=lambda each: not each[1]["crossed"].any())
    shown = panels[:max_panels]
    figure, axes = plt.subplots(
        len(shown), squeeze=False, figsize=(8, 1 + 2.2 * len(shown)), layout="constrained"
    )
    if len(shown) < len(panels):
        figure.suptitle(f"{len(shown)} of {len(panels)}")
    for axis, (key, panel) in zip(axes[:, 0], shown, strict=True):
        at = _positions(panel)
        rules = list(panel["rule"].unique())
        for (rule, stretch), rows in panel.groupby(["rule", "stretch"], sort=False):
            colour = f"C{rules.index(rule)}"
            is_first = stretch == panel["stretch"].iloc[0]
            axis.plot(at[rows.index], rows["detector"], color=colour, label=rule if is_first else None)
            axis.plot(
                at[rows.index],
                rows["boundary"],
                "--",
                color=colour,
                label="its boundary" if is_first else None,
            )
            alarm = rows[rows["crossed"]].head(1)
            axis.plot(at[alarm.index], alarm["detector"], "o", color="black")
        axis.set(title=_title(key), xlabel=at.name, ylabel="detector / scale")
    axes[0, 0].legend(ncol=2)
    return figure


def plot_curves(cells: pd.DataFrame, x: str, keys: list[str], label: str) -> Any:
    figure, axis = plt.subplots(figsize=(8, 5), layout="constrained")
    for (name, value), rows in cells.sort_values(x, kind="stable").groupby(keys, sort=False):
        (line,) = axis.plot(rows[x], rows["value"], ".-", label=f"{name}, {keys[1]} = {value}")
        axis.vlines(rows[x], rows["lower"], rows["upper"], color=line.get_color())
    axis.set(xlabel=x, ylabel=label)
    axis.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def plot_rates(cells: pd.DataFrame) -> Any:
    keys = [key for key in DESIGN_KEYS if key in cells and cells[key].nunique() > 1] or ["detector"]
    names = [
        _title(
            each if isinstance(each, str) or pd.isna(each) else f"{key} {each:g}" for key, each in row.items()
        )
        for _, row in cells[keys].iterrows()
    ]
    figure, axis = plt.subplots(figsize=(8, 1 + 0.25 * len(cells)), layout="constrained")
    axis.plot(cells["rejectionRate"], cells.index, "o")
    axis.hlines(cells.index, cells["lower"], cells["upper"])
    axis.set(xlabel="rejection rate", yticks=cells.index, yticklabels=names, ylim=(len(cells) - 0.5, -0.5))
    return figure
