"""The figures of simulated results."""

from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

DESIGN_KEYS = ["detector", "residuals", "coefficient", "train", "changeAt", "alternative", "gamma", "alpha"]


def title_of(values: Any) -> str:
    """Dollar signs would start a formula."""
    return ", ".join(str(each) for each in values if pd.notna(each) and each != "").replace("$", r"\$")


def _plot_curves(cells: pd.DataFrame, x: str, names: list[str], label: str) -> Any:
    figure, axis = plt.subplots(figsize=(8, 5), layout="constrained")
    for name, rows in cells.assign(name=names).sort_values(x, kind="stable").groupby("name", sort=False):
        (line,) = axis.plot(rows[x], rows["value"], ".-", label=name)
        axis.vlines(rows[x], rows["lower"], rows["upper"], color=line.get_color())
    axis.set(xlabel=x, ylabel=label)
    axis.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def plot_thresholds(cells: pd.DataFrame, along: str, by: str, label: str) -> Any:
    pairs = zip(cells["functional"], cells[by], strict=True)
    names = [name if pd.isna(value) else f"{name}, {by} = {value}" for name, value in pairs]
    return _plot_curves(cells, along, names, label)


def _design_names(cells: pd.DataFrame, design: list[str]) -> list[str]:
    """The columns of the design that differ among the cells, as a name for each cell."""
    keys = [key for key in design if key in cells and cells[key].nunique(dropna=False) > 1] or ["detector"]
    return [
        title_of(
            each if isinstance(each, str) or pd.isna(each) else f"{key} {each:g}" for key, each in row.items()
        )
        for _, row in cells[keys].iterrows()
    ]


def plot_study(cells: pd.DataFrame) -> Any:
    """A power curve where only the size of a shift varies among the changes, else a rate for each cell."""
    if "change.intercept" in cells and cells["alternative"].isna().all():
        changed = cells.dropna(subset="change.intercept")
        if changed["change.intercept"].nunique() > 1 and changed["change.slope"].nunique() == 1:
            curve = changed.rename(columns={"change.intercept": "shift", "rejectionRate": "value"})
            return _plot_curves(curve, "shift", _design_names(changed, DESIGN_KEYS), "rejection rate")
    names = _design_names(cells, [*DESIGN_KEYS, "change.intercept", "change.slope"])
    figure, axis = plt.subplots(figsize=(8, 1 + 0.25 * len(cells)), layout="constrained")
    axis.plot(cells["rejectionRate"], cells.index, "o")
    axis.hlines(cells.index, cells["lower"], cells["upper"])
    axis.set(xlabel="rejection rate", yticks=cells.index, yticklabels=names, ylim=(len(cells) - 0.5, -0.5))
    return figure
