"""What the simulating commands give."""

from typing import Any

import pandas as pd

from ._report import Reported, report_of

SHOWN_FOR_LIKE = [
    "detector",
    "residuals",
    "change.intercept",
    "sds",
    "rejectionRate",
    "power",
    "delay.median",
]


def _flat(cell: dict[str, Any]) -> dict[str, Any]:
    lower, upper = cell["interval"]
    if cell.get("change"):
        cell = cell | {"change": dict(zip(("intercept", "slope"), cell["change"], strict=True))}
    return {key: value for key, value in cell.items() if key != "interval"} | {"lower": lower, "upper": upper}


class Simulation(Reported):
    """Simulated figures. ``results`` has a row for each cell, and ``json`` all that the command printed."""

    def __init__(self, command: str, json: dict[str, Any], **report: Any) -> None:
        super().__init__(**report)
        self.command = command
        self.json = json
        frame = pd.json_normalize([_flat(cell) for cell in json.get("cells", [])])
        # A field that is null in some cells and has parts in others is left to its parts.
        self.results: pd.DataFrame = frame.drop(
            columns={name.rpartition(".")[0] for name in frame}, errors="ignore"
        )

    def __repr__(self) -> str:
        run = self.json["run"]
        shown = self.results.filter(SHOWN_FOR_LIKE) if "like" in self.json else self.results
        return self._show(shown, f"{run['paths']:,} paths on {run['backend']}, seed {run['seed']}")

    def plot(self) -> Any:
        """Draw the figures with their 95 % intervals. Returns Matplotlib's figure."""
        from ._plot_simulation import plot_study, plot_thresholds

        if self.command == "study":
            return plot_study(self.results)
        if self.command == "pvalue":
            return plot_thresholds(self.results, "statistic", "gamma", "p-value")
        # A boundary's formula and the multiscale functionals have no γ.
        along, by = ("alpha", "gamma") if self.results["gamma"].isna().any() else ("gamma", "alpha")
        return plot_thresholds(self.results, along, by, "critical value")


def simulation(command: str, reply: dict[str, Any]) -> Simulation:
    return Simulation(command, reply["json"], **report_of(reply))
