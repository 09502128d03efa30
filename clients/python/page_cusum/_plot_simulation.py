"""The figures of simulated results."""

from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

DESIGN_KEYS = ["detector", "residuals", "coefficient", "train", "changeAt", "alternative", "gamma", "alpha"]


def title_of(values: Any) -> str:
    """Dollar signs would start a formula."""
    return ", ".join(str(each) for each in values if pd.notna(each) and each != "").replace("$", r"\$")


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
        title_of(
            each if isinstance(each, str) or pd.isna(each) else f"{key} {each:g}" for key, each in row.items()
        )
        for _, row in cells[keys].iterrows()
    ]
    figure, axis = plt.subplots(figsize=(8, 1 + 0.25 * len(cells)), layout="constrained")
    axis.plot(cells["rejectionRate"], cells.index, "o")
    axis.hlines(cells.index, cells["lower"], cells["upper"])
    axis.set(xlabel="rejection rate", yticks=cells.index, yticklabels=names, ylim=(len(cells) - 0.5, -0.5))
    return figure
