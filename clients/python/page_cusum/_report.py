"""What every result has of the command's report."""

import textwrap
from dataclasses import dataclass, field
from typing import Any

import pandas as pd


class Summary(str):
    """Text that shows itself without quotes."""

    def __repr__(self) -> str:
        return self.rstrip("\n")


@dataclass(repr=False, eq=False, kw_only=True)
class Reported:
    verdict: list[str] = field(default_factory=list)
    """What was found, in sentences."""
    choices: list[str] = field(default_factory=list)
    """What was chosen from the data, and why."""
    _text: str = ""
    _latex: str = ""

    def summary(self) -> Summary:
        """The command's whole report, as text."""
        return Summary(self._text)

    def to_latex(self) -> str:
        """The same report, for a document that loads ``booktabs``."""
        return self._latex

    def _show(self, table: pd.DataFrame, *lines: str) -> str:
        table = table.dropna(axis="columns", how="all")
        # `na_rep` is for floats alone: the other columns would show None and <NA>.
        others = table.select_dtypes(exclude=float).astype(object)
        table = table.assign(**others.where(others.notna(), ""))
        rows = table.to_string(
            index=False, na_rep="", float_format="{:.4g}".format, max_rows=pd.get_option("display.max_rows")
        )
        parts = [_wrapped(self.verdict), "\n".join([*lines, rows]), _wrapped(self.choices)]
        return "\n\n".join(filter(None, parts))


def _wrapped(sentences: list[str]) -> str:
    width = pd.get_option("display.width") or 80
    # A number keeps its percent sign, and a date its parts.
    wrapper = textwrap.TextWrapper(width, subsequent_indent="  ", break_on_hyphens=False)
    return "\n".join(wrapper.fill(each.replace(" %", "\0%")) for each in sentences).replace("\0", " ")


def report_of(reply: dict[str, Any]) -> dict[str, Any]:
    return {
        "verdict": reply["verdict"],
        "choices": reply["choices"],
        "_text": reply["text"],
        "_latex": reply["latex"],
    }
