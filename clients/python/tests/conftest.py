import json
import os
import subprocess
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pandas as pd
import pytest

ROOT = Path(__file__).parents[3]
CLI = os.environ.setdefault("PAGE_CUSUM", str(ROOT / "dist/cli.js"))
matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture
def nile(examples):
    return pd.read_csv(examples / "nile.csv")


@pytest.fixture
def command():
    """The output of the command itself, run without the client."""

    def run(line, form="json"):
        words = ["node", CLI, *line.split(), "--format", form]
        output = subprocess.run(words, cwd=ROOT, capture_output=True, check=True, encoding="utf-8").stdout
        return json.loads(output) if form == "json" else output

    return run
