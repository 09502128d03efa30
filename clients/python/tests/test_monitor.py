import calendar
import datetime
import warnings

import numpy as np
import pandas as pd
import pytest

from page_cusum import InputError, PageCusumWarning, monitor, study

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


def havana(first):
    days = pd.date_range(first, periods=100)
    return days.tz_localize("America/Havana", ambiguous=np.ones(100, bool), nonexistent="shift_forward")


INDEXES = {
    "years": pd.period_range("1871", periods=100, freq="Y"),
    "fiscal quarters": pd.period_range("1990Q1", periods=100, freq="Q-MAR"),
    "months": pd.period_range("1990-01", periods=100, freq="M"),
    "weeks": pd.period_range("1990-01-01", periods=100, freq="W"),
    "local days": pd.date_range("2021-03-01", periods=100, tz="Pacific/Auckland"),
    "days whose midnight comes twice": havana("2020-10-01"),
    "days that begin at one": havana("2020-02-04"),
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
    assert found.residuals.index.tolist() == index.tolist()
    assert len(found.plot().axes[0].lines[0].get_xdata()) == 75


def stamps(freq, periods, zone=None, first="2020-01-01"):
    return pd.date_range(first, periods=periods, freq=freq, tz=zone)


LIMITS = {
    "a month on days": (stamps("D", 99), np.datetime64("2020-02"), 60, 31),
    "a year on months": (pd.period_range("2018-01", periods=50, freq="M"), np.datetime64("2020"), 36, 24),
    "a day on hours": (stamps("60min", 99), np.datetime64("2020-01-03"), 72, 48),
    "a date on zoned hours": (stamps("60min", 99, "Asia/Tokyo"), datetime.date(2020, 1, 3), 72, 48),
    "an hour on minutes": (stamps("5min", 99), np.datetime64("2020-01-01T03"), 48, 36),
    "two months on days": (stamps("D", 199), np.datetime64("2020-03", "2M"), 121, 60),
    "an instant in units of 15 minutes": (stamps("5min", 99), np.datetime64("2020-01-01T03", "15m"), 37, 36),
    "a week on days": (stamps("D", 99), pd.Period("2020-02-05", "W"), 40, 33),
    "a quarter on days": (stamps("D", 250), pd.Period("2020Q2"), 182, 91),
    "a month on zoned hours": (stamps("360min", 300, "Asia/Tokyo"), pd.Period("2020-02"), 240, 124),
    "a year on days": (stamps("D", 999, first="2003-11-01"), pd.Period("2004"), 427, 61),
    "a year on years": (pd.Index(range(1970, 2070), name="year"), pd.Period("2004"), 35, 34),
    "a quarter on months": (pd.period_range("2018-01", periods=50, freq="M"), pd.Period("2020Q1"), 27, 24),
    "a day on periods of an hour": (stamps("60min", 99).to_period(), datetime.date(2020, 1, 3), 72, 48),
    "midnight on periods of an hour": (stamps("60min", 99).to_period(), pd.Timestamp("2020-01-03"), 49, 48),
    "an instant": (stamps("60min", 99), pd.Timestamp("2020-01-03"), 49, 48),
    "a day of 25 hours": (
        stamps("60min", 99, "America/Havana", "2020-10-30"),
        datetime.date(2020, 11, 1),
        73,
        48,
    ),
    "a day of 23 hours": (
        stamps("60min", 99, "America/Havana", "2020-03-06"),
        datetime.date(2020, 3, 8),
        71,
        48,
    ),
    "a month on dates as text": (stamps("D", 99).strftime("%Y-%m-%d"), pd.Period("2020-02"), 60, 31),
}


@pytest.mark.parametrize(("index", "limit", "through", "before"), LIMITS.values(), ids=LIMITS)
def test_a_limit_is_a_whole_period(index, limit, through, before):
    series = pd.Series(np.random.default_rng(3).normal(size=len(index)), index)

    def rows(**options):
        data = monitor(series, trace=False, **options).json["data"]
        return data["training"]["rows"], data["training"]["rows"] + data["monitoring"]["rows"]

    assert rows(train=limit)[0] == through
    assert rows(train=20, to=limit)[1] == through
    assert rows(train=20, from_=limit)[1] == len(index) - before


def test_a_limit_is_a_whole_period_in_a_file_too(tmp_path):
    path = tmp_path / "days.csv"
    pd.DataFrame({"date": stamps("D", 2500, first="2003-11-01"), "y": np.arange(2500) % 7}).to_csv(path)
    for limit, rows in ((pd.Period("2004"), 427), (pd.Period("2003-12-31", "W"), 65)):
        assert monitor(path, y="y", train=limit).json["data"]["training"]["rows"] == rows


def test_fitted_values_are_those_of_the_training_fit(examples):
    belts = pd.read_csv(examples / "seatbelts.csv")
    found = monitor(belts, y="log_front", x="petrol_price", train=72, robust=True)
    line = np.polyfit(belts["petrol_price"][:72], belts["log_front"][:72], 1)
    assert found.fitted.tolist() == pytest.approx(np.polyval(line, belts["petrol_price"]))
    assert (found.fitted + found.residuals).tolist() == pytest.approx(belts["log_front"])


def test_categories_are_never_taken_for_responses(nile):
    frame = nile.assign(gauge=pd.Categorical(np.arange(100) % 3))
    assert monitor(frame, y="all", train=25).results["response"].tolist() == ["flow"]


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
    assert [axis.get_title("left") for axis in found.plot().axes[2:]] == ["flow, NA", "flow, a, b=c"]
    assert found.fitted["flow", "a, b=c"].tolist() == pytest.approx([-flow[:25].mean()] * 100)
    assert "a, b=c" in found.summary()
    for where in ({"country": ["NA", "a, b=c"]}, ["country=NA", "country=a, b=c"]):
        both = monitor(panel, by="country", where=where, train=25)
        assert both.results["group"].tolist() == ["NA", "a, b=c"]
    assert monitor(panel, where={"country": "a, b=c"}, train=25).results["direction"].tolist() == ["up"]


def test_columns_in_a_multiindex(nile):
    frame = pd.concat({"Aswan": nile[["flow"]], "other": nile[["flow"]] * 2}, axis="columns")
    assert monitor(frame, y=("Aswan", "flow"), train=25).results["response"].tolist() == ["Aswan/flow"]


def test_restarts_and_diagnostics():
    noise = np.random.default_rng(2).normal(size=404)
    y = np.convolve(noise, np.ones(5), "valid") + 100 * (np.arange(400) >= 150)
    with pytest.warns(PageCusumWarning, match="correlat") as caught:
        found = monitor(y, train=100, restart=True, critical=12)
    messages = [*(str(each.message) for each in caught), *found.diagnostics["message"], found.summary()]
    assert not [each for each in messages if "--" in each or each.startswith("Warning")]
    assert "`robust=True`" in " ".join(messages)
    assert found.results["stretch"].tolist() == [1, 2]
    assert found.results["stop"].isna().tolist() == [False, True]
    assert "autocorrelation" in found.diagnostics["kind"].tolist()


def test_a_state_carries_on(nile, tmp_path):
    state = tmp_path / "a state, 1.json"
    assert monitor(nile[:30], y="flow", train=25, state=state).results["stop"].isna().all()
    assert monitor(nile[30:], state=state).results["label"].tolist() == ["1904"]


def test_a_state_takes_its_training_period_in_another_spelling(nile, tmp_path):
    series = pd.Series(nile["flow"].to_numpy(), stamps("60min", 100, "Europe/Berlin"))
    state = tmp_path / "state.json"
    monitor(series[:30], train="2020-01-01T23:00:00.000000", state=state)
    assert monitor(series[30:], train=series.index[24], state=state).results["stop"].tolist() == [9]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"y": "flw"}, 'no column "flw".*"flow"'),
        ({"y": "flow", "x": pd.Series(pd.Categorical([1, 2] * 50))}, "give it to factor"),
        ({"y": "flow", "x": pd.Categorical([1, 2] * 50)}, "give it to factor"),
        ({"y": "flow", "where": {"year": []}}, 'no value for "year"'),
        ({"y": "flow", "transform": "cube"}, '^`transform` cannot be "cube"'),
        ({"y": "flow", "state": True}, "^`state` needs a value"),
        ({"y": "flow", "robust": "yes"}, "^`robust` must be true or false"),
        ({"y": "flow", "join": "-"}, "standard input"),
        ({"y": "flow", "x": [[1]] * 100}, '"x".*constant'),
        ({"y": "flow", "no_such": 1}, "unknown argument `no_such`"),
        ({"y": "flow", "format": "csv"}, "format"),
        ({"y": "flow", "x": pd.Series([1.0, 2.0])}, "same rows"),
    ],
)
def test_bad_input(nile, options, cause):
    with pytest.raises(InputError, match=cause):
        monitor(nile, train=25, **options)


def test_a_season_follows_the_local_clock_through_summer_time():
    hours = stamps("60min", 24 * 21, "America/St_Johns", "2021-03-01")
    series = pd.Series(np.random.default_rng(6).normal(size=len(hours)) + 50 * (hours.hour == 8), hours)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = monitor(series, train=datetime.date(2021, 3, 10), season="time")
    assert not [each for each in caught if "UTC" in str(each.message)]
    assert found.coefficients["time=08:00"].iloc[0] == pytest.approx(50, abs=2)
    assert found.residuals.abs().max() < 5


def test_the_change_and_the_sensitivity(nile):
    found = monitor(nile.set_index("year"), train=25)
    (change,) = found.results.to_dict("records")
    assert change["change.fromTime"] <= change["change.time"] == 1899 <= change["change.toTime"]
    lines = {line.get_label(): line for line in found.plot().axes[1].lines}
    assert lines["change"].get_xdata()[0] == 1899
    assert found.sensitivity.empty
    quiet = monitor(nile[30:], y="flow", train=40)
    assert quiet.results["change.time"].isna().all()
    assert quiet.sensitivity["shift"].tolist() == pytest.approx(np.array([1, 3]) * nile["flow"][30:70].std())


def test_a_study_of_ones_own_data(nile, command):
    found = study(like=nile, y="flow", train=25, paths=200, change=[[100], [200]], backend="cpu")
    flags = "--y flow --train 25 --paths 200 --change 100 --change 200 --backend cpu"
    assert found.json["cells"] == command(f"study --like examples/nile.csv {flags}")["cells"]
    assert found.results["change.intercept"].tolist() == pytest.approx([100, 200])
    assert '"flow"' in repr(found)
    assert list(found.plot().axes[0].lines[0].get_xdata()) == pytest.approx([100, 200])


def test_the_first_answer_needs_no_argument_and_says_how_to_repeat_it(nile, command):
    found = monitor(nile.assign(gauge=pd.Categorical(np.arange(100) % 3)))
    assert found.json == command("monitor examples/nile.csv")
    assert repr(found).startswith("Alarm at")
    assert found.results["change.label"][0] == "1899"
    assert "page-cusum monitor" not in found.summary()
    again = eval(f"monitor(nile, {found.choices[-1].split('`')[1]})")
    assert (again.json["series"], again.choices) == (found.json["series"], [])


def test_years_down_and_months_across_are_stacked():
    months = np.random.default_rng(7).normal(size=(10, 12))
    months[7:] += 5
    frame = pd.DataFrame(months, pd.Index(range(2001, 2011), name="Year"), calendar.month_abbr[1:])
    assert monitor(frame, stack=True, train=60).results["change.label"].tolist() == ["2008-01"]
