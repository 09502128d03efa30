"""Sequential change-point monitoring with Page's CUSUM, through the ``page-cusum`` command.

Every keyword is the command's flag of that name: ``horizon_ratio=2`` is ``--horizon-ratio 2``, ``from_`` is
``--from``, ``True`` gives a switch and a list its items. ``page-cusum COMMAND --help`` lists them.
"""

import tempfile
from typing import Any

from ._command import run
from ._errors import CommandError, CommandNotFoundError, InputError, PageCusumWarning
from ._input import as_input
from ._monitor import Monitoring, monitor
from ._simulation import Simulation, simulation

__all__ = [
    "CommandError",
    "CommandNotFoundError",
    "InputError",
    "Monitoring",
    "PageCusumWarning",
    "Simulation",
    "critical_values",
    "monitor",
    "p_values",
    "paper_tables",
    "study",
]


def critical_values(**options: Any) -> Simulation:
    """Simulate critical values.

    >>> critical_values(functional="page", gamma=[0, 0.25], alpha=0.05, train=120).results
    """
    return simulation("critical", run("critical", options))


def paper_tables(**options: Any) -> Simulation:
    """Regenerate Tables 1 and 2 of Fremdt's paper, each cell beside the printed figure."""
    return simulation("tables", run("tables", options))


def p_values(**options: Any) -> Simulation:
    """Simulate the p-values of observed statistics.

    >>> p_values(functional="page", gamma=0.25, statistic=2.6).results
    """
    return simulation("pvalue", run("pvalue", options))


def study(*, like: Any = None, **options: Any) -> Simulation:
    """Measure sizes, power and detection delays on simulated regressions.

    With ``like``, they are simulated to resemble those data, which are given as to :func:`monitor`.

    >>> study(train=200, change_at=50, change=(0.5, 0)).results
    """
    if like is None:
        return simulation("study", run("study", options))
    with tempfile.TemporaryDirectory(prefix="page-cusum-") as folder:
        given = as_input(like, options, folder)
        return simulation("study", run("study", given.options | {"like": given.path}, table=given.written))
