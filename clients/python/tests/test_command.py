import os

import pytest

import page_cusum

FEW = {"paths": 2000, "backend": "cpu"}
PAGE = {"functional": "page", "gamma": 0.25}
posix = pytest.mark.skipif(os.name == "nt", reason="needs signals and links")


def test_critical_values(command):
    found = page_cusum.critical_values(
        functional="page",
        gamma=[0, 0.1 + 0.2],
        alpha=0.05,
        limit=True,
        horizon_ratio=2,
        seed=2**53 - 1,
        **FEW,
    )
    cells = command(
        "critical --functional page --gamma 0,0.30000000000000004 --alpha 0.05 --limit --horizon-ratio 2 "
        "--seed 9007199254740991 --paths 2000 --backend cpu"
    )["cells"]
    assert found.results[["gamma", "value", "lower"]].values.tolist() == [
        [each["gamma"], each["value"], each["interval"][0]] for each in cells
    ]
    assert "2,000 paths" in repr(found)
    assert list(found.plot().axes[0].lines[0].get_ydata()) == [each["value"] for each in cells]


def test_tables_and_p_values():
    tables = page_cusum.paper_tables(**FEW).results
    assert len(tables) == 60
    assert ((tables["value"] - tables["paper"]).abs() < 5 * tables["standardError"]).all()
    found = page_cusum.p_values(functional="cusum", gamma=0, statistic=2.2414, limit=True, **FEW)
    assert found.results["exact"][0] == pytest.approx(0.05, abs=1e-5)
    assert found.plot().axes[0].get_ylabel() == "p-value"


def test_study():
    found = page_cusum.study(train=40, horizon=100, changeAt=5, change=(-1, 0), detector="page", **FEW)
    assert found.results["delay.median"].tolist() == [each["delay"]["median"] for each in found.json["cells"]]
    assert [each.get_text() for each in found.plot().axes[0].get_yticklabels()] == ["plain", "squared"]


def test_bad_input_is_a_value_error_with_the_message():
    with pytest.raises(ValueError, match=r"^`alpha`"):
        page_cusum.critical_values(**PAGE, alpha="0.05; echo $HOME")


@posix
def test_finding_the_command(tmp_path, monkeypatch):
    (tmp_path / "page-cusum").symlink_to(os.environ["PAGE_CUSUM"])
    (tmp_path / "old.js").write_text("console.log('1.0.0')")
    path = os.environ["PATH"]
    for named, cause in ((tmp_path / "old.js", "version 1.0.0"), (tmp_path / "none.js", "is no file")):
        monkeypatch.setenv("PAGE_CUSUM", str(named))
        with pytest.raises(page_cusum.CommandNotFoundError, match=f"{cause}.*npm ci"):
            page_cusum.paper_tables()
    monkeypatch.delenv("PAGE_CUSUM")
    monkeypatch.setenv("PATH", str(tmp_path / "empty"))
    with pytest.raises(page_cusum.CommandNotFoundError, match="not on the PATH"):
        page_cusum.paper_tables()
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{path}")
    assert len(page_cusum.critical_values(**PAGE, alpha=0.05, **FEW).results) == 1


def test_latex_is_the_commands(command):
    options = "--functional page --gamma 0.25 --alpha 0.05 --paths 2000 --backend cpu"
    found = page_cusum.critical_values(**PAGE, alpha=0.05, **FEW)
    tabular = command(f"critical {options}", "latex").split("tabular")[1]
    assert found.to_latex().split("tabular")[1] == tabular
    assert f"{found.results['value'][0]:.3f}"[:-1] in repr(found.summary())


@pytest.mark.parametrize(
    "options", [{"functional": "multiscale"}, {"functional": "page", "boundary": "max(1, 1 + x)"}]
)
def test_thresholds_without_a_gamma(options):
    found = page_cusum.critical_values(**options, alpha=[0.01, 0.05], train=50, sampling="plain", **FEW)
    assert list(found.plot().axes[0].lines[0].get_xdata()) == [0.01, 0.05]
