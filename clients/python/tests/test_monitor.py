import datetime
import warnings

import numpy as np
import pandas as pd
import pytest

from page_cusum import InputError, PageCusumWarning, monitor

# On the Nile, trained on 25 years, the alarm is at position 33 (1904) and the onset at 26.
ALARM, ONSET = 33, 26


def test_the_nile(nile, command):
    with pytest.warns(PageCusumWarning, match="25 training rows") as caught:
        found = monitor(nile, y="flow", train=25)
    assert caught[0].filename == __file__
    assert found.json == command("monitor examples/nile.csv --y flow --train 25")
    assert found.results[["response", "label", "stop", "direction"]].values.tolist() == [
        ["flow", "1904", 9, "down"]
    ]
    assert "1904" in repr(found)
    detector, boundary, alarm = found.plot().axes[0].lines
    assert list(alarm.get_xdata()) == [1904]
    assert np.argmax(detector.get_ydata() > boundary.get_ydata()) == 8


def test_the_seat_belts_agree_with_the_command(examples, command):
    belts = pd.read_csv(examples / "seatbelts.csv", float_precision="round_trip")
    options = {"y": "log_front", "x": "petrol_price", "train": 72, "season": 12, "robust": True}
    expected = command(
        "monitor examples/seatbelts.csv --y log_front --x petrol_price --train 72 --season 12 --robust"
    )
    assert monitor(belts, **options).json == expected
    assert monitor(examples / "seatbelts.csv", **options, fail_on_alarm=True, restart=False).json == expected


INDEXES = {
    "years": pd.period_range("1871", periods=100, freq="Y"),
    "fiscal quarters": pd.period_range("1990Q1", periods=100, freq="Q-MAR"),
    "months": pd.period_range("1990-01", periods=100, freq="M"),
    "weeks": pd.period_range("1990-01-01", periods=100, freq="W"),
    "local days": pd.date_range("2021-03-01", periods=100, tz="Pacific/Auckland"),
    "an hour that comes twice": pd.date_range(
        "2021-10-29 18:00", periods=100, freq="60min", tz="Europe/Berlin"
    ),
    "milliseconds": pd.date_range("2021-01-01", periods=100, freq="250ms"),
    "durations": pd.timedelta_range(0, periods=100, freq="250ms"),
    "numbers": pd.Index(np.arange(100) / 7 + 1990),
    "whole numbers": pd.RangeIndex(1871, 1971),
    "text": pd.Index([f'lot, "{chr(0x100 + n)}" ' for n in range(100)]),
}


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_labels_come_back_as_they_went(nile, index):
    train = index[24] if isinstance(index, (pd.PeriodIndex, pd.DatetimeIndex)) else 25
    found = monitor(pd.Series(nile["flow"].to_numpy(), index), train=train)
    assert found.results[["stop", "time", "onsetTime"]].values.tolist() == [[9, index[ALARM], index[ONSET]]]
    assert found.trace["time"].tolist() == index[25:].tolist()
    assert len(found.plot().axes[0].lines[0].get_xdata()) == 75


def test_a_date_takes_in_its_whole_local_day(nile):
    hours = pd.date_range("2021-06-01", periods=100, freq="60min", tz="Asia/Tokyo")
    frame = pd.DataFrame({"flow": nile["flow"], "at": hours})
    found = monitor(frame, y="flow", from_=datetime.date(2021, 6, 2), train=datetime.date(2021, 6, 3))
    assert found.json["data"]["training"]["rows"] == 48
    assert found.trace["time"][0] == hours[72]


def test_sorting_and_filtering_leave_no_labels_behind(nile):
    found = monitor(nile.sample(frac=1, random_state=1), y="flow", train=25)
    assert found.results["label"][0] == "1904"


def test_numbers_cross_whole_and_none_is_a_code():
    random = np.random.default_rng(1)
    x = random.normal(size=(60, 2)).astype(np.float32)
    y = random.normal(size=60) + x[:, 0]
    y[40:47] = 1e21 / 3, -9999, -999, -99.99, 9.96921e36, 5e-324, 1.234
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = monitor(y, x=x, train=40)
    assert not [each for each in caught if "-99" in str(each.message)]
    assert found.trace["y"].tolist() == y[40:].tolist()
    fit = np.linalg.lstsq(np.column_stack([np.ones(40), x[:40]]), y[:40], rcond=None)[0]
    assert found.coefficients.iloc[0].to_dict() == pytest.approx(
        dict(zip(["intercept", "x0", "x1"], fit, strict=True)), rel=1e-12
    )


def test_odd_names_survive(nile):
    names = [
        "Price, EUR",
        "--help",
        " a  b ",
        "a b",
        "A_B",
        'say "%41"\n',
        "=1+1",
        "NA",
        "all",
        "流量 $x$",
        "",
        2020,
    ]
    frame = pd.DataFrame({name: nile["flow"] * (n + 1) for n, name in enumerate(names)})
    frame["-x, y"] = np.arange(100) % 3 == 0
    found = monitor(frame, y=names, x="-x, y", train=25)
    assert found.results["response"].tolist() == list(map(str, names))
    assert found.trace["response"].unique().tolist() == list(map(str, names))
    assert found.coefficients.columns.tolist() == ["intercept", "-x, y"]
    scales = found.results["scale"] / found.results["scale"][0]
    assert scales.tolist() == pytest.approx(range(1, len(names) + 1))


@pytest.mark.parametrize("dtype", ["float64", "Int64", "object"])
def test_missing_values(nile, dtype):
    frame = nile.set_index("year").astype(dtype).rename(columns={"flow": "flow, m³"})
    frame.iloc[[0, 30], 0] = None
    with pytest.raises(InputError, match=r'^row 1, column "flow, m³".*missing'):
        monitor(frame, train=25)
    if dtype == "Int64":
        found = monitor(frame, train=25, missing="drop")
        assert found.json["data"]["dropped"] == 2
        assert found.coefficients["intercept"].iloc[0] == pytest.approx(nile["flow"][1:26].mean())


def test_a_panel_in_a_multiindex(nile):
    days = pd.date_range("2020-01-01", periods=100)
    flow = pd.Series(nile["flow"].to_numpy(), days, name="flow")
    panel = pd.concat({"NA": flow, "a, b=c": -flow, "short": flow[:5]}, names=["country", "day"])
    found = monitor(panel, by="country", train=25)
    assert found.results["group"].tolist() == ["NA", "a, b=c", "short"]
    assert found.results["direction"][:2].tolist() == ["down", "up"]
    assert found.results["time"][0] == days[ALARM]
    assert found.results["error"].notna().tolist() == [False, False, True]
    assert not {"None", "<NA>"} & set(repr(found).split())
    assert len(found.plot().axes) == 2
    assert monitor(panel, where={"country": "a, b=c"}, train=25).results["direction"].tolist() == ["up"]


def test_columns_in_a_multiindex(nile):
    frame = pd.concat({"Aswan": nile[["flow"]], "other": nile[["flow"]] * 2}, axis="columns")
    assert monitor(frame, y=("Aswan", "flow"), train=25).results["response"].tolist() == ["Aswan/flow"]


def test_restarts_and_diagnostics():
    noise = np.random.default_rng(2).normal(size=404)
    y = np.convolve(noise, np.ones(5), "valid") + 100 * (np.arange(400) >= 150)
    with pytest.warns(PageCusumWarning, match="correlat"):
        found = monitor(y, train=100, restart=True, critical=12)
    assert found.results["stretch"].tolist() == [1, 2]
    assert found.results["stop"].isna().tolist() == [False, True]
    assert "autocorrelation" in found.diagnostics["kind"].tolist()


def test_a_state_carries_on(nile, tmp_path):
    state = tmp_path / "a state, 1.json"
    assert monitor(nile[:30], y="flow", train=25, state=state).results["stop"].isna().all()
    assert monitor(nile[30:], y="flow", train=25, state=state).results["label"].tolist() == ["1904"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"y": "flw"}, 'no column "flw".*"flow"'),
        ({"y": "flow", "x": pd.Series(pd.Categorical([1, 2] * 50))}, "give it to factor"),
        ({"y": "flow", "x": [[1]] * 100}, '"x".*constant'),
        ({"y": "flow", "no_such": 1}, "--no-such"),
        ({"y": "flow", "format": "csv"}, "format"),
        ({"y": "flow", "x": pd.Series([1.0, 2.0])}, "same rows"),
    ],
)
def test_bad_input(nile, options, cause):
    with pytest.raises(InputError, match=cause):
        monitor(nile, train=25, **options)
