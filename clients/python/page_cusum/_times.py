"""Times as the command's labels and limits, and back."""

import datetime
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

# The command's labels end at the millisecond.
TICK = pd.Timedelta(milliseconds=1)
_PERIOD_SPELLINGS = {"A": "%Y", "Y": "%Y", "Q": "%F-Q%q", "M": "%Y-%m"}


def is_dated(column: pd.Series) -> bool:
    return column.dtype.kind == "M" or isinstance(column.dtype, pd.PeriodDtype)


def is_time(value: Any) -> bool:
    return isinstance(value, (datetime.date, np.datetime64, pd.Period)) and not pd.isna(value)


def _local_dates(times: pd.Series) -> pd.Series:
    return times.dt.tz_localize(None).dt.normalize()


def are_days(times: pd.Series) -> bool:
    """Whether each time begins its day. Where the clocks skip midnight, a day begins at one."""
    times = times.dropna()
    dates = _local_dates(times)
    begins = times.dt.tz_localize(None) == dates
    if times.dt.tz is not None:
        begins |= _local_dates(times - pd.Timedelta(microseconds=1)) != dates
    return bool(begins.all())


def spell_times(times: pd.Series, days: bool) -> pd.Series:
    """Days keep their local date. Other zoned times keep their clock, for seasons, and its offset."""
    clock, offsets = times.dt.tz_localize(None), ""
    if times.dt.tz is not None and not days:
        utc = times.dt.tz_convert(None)
        ahead = (clock - utc).dt.round("min")
        clock, minutes = utc + ahead, (ahead.dt.total_seconds().fillna(0) // 60).astype(int)
        offsets = minutes.map(
            {m: f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in set(minutes)}
        )
    texts = np.datetime_as_string(clock.to_numpy(), unit="D" if days else "us")
    return pd.Series(texts, index=times.index, dtype=object) + offsets


def _calendar_spelling(periods: pd.Series) -> str | None:
    return _PERIOD_SPELLINGS.get(periods.dt.freq.name.split("-")[0].rstrip("E"))


def spell_dated(column: pd.Series) -> pd.Series:
    """Years, quarters and months go by their names, and other periods by their starts."""
    if isinstance(column.dtype, pd.PeriodDtype):
        if spelling := _calendar_spelling(column):
            return column.dt.strftime(spelling)
        column = column.dt.start_time
    return spell_times(column, are_days(column))


def _span(value: Any) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The first instant that a value stands for, and the first after it. A timestamp lasts one tick."""
    if isinstance(value, pd.Period):
        return value.start_time, value.end_time.ceil("ms")
    if type(value) is datetime.date:
        value = np.datetime64(value)
    if isinstance(value, np.datetime64):
        # pandas ignores the multiple in a unit such as "15m".
        unit, multiple = np.datetime_data(value.dtype)
        value = value.astype(f"datetime64[{unit}]")
        # As on the command line, a time with minutes is an instant.
        if unit in ("Y", "M", "W", "D", "h"):
            return pd.Timestamp(value), pd.Timestamp(value + multiple)
    start = pd.Timestamp(value)
    return start, start + TICK


def _localized(time: pd.Timestamp, zone: Any) -> pd.Timestamp:
    """A time that the clocks skip becomes the first after it, and one that comes twice the earlier."""
    if time.tz is not None:
        return time.tz_convert(zone)
    return min(time.tz_localize(zone, ambiguous=each, nonexistent="shift_forward") for each in (True, False))


def spell_limit(value: Any, is_end: bool, labels: pd.Series | None) -> str:
    """A limit takes in the whole of its year, month, day or hour, on the clock of the rows' `labels`."""
    start, after = _span(value)
    if labels is not None and isinstance(labels.dtype, pd.PeriodDtype):
        start, last = start.tz_localize(None), after.tz_localize(None) - TICK
        own = pd.Period(last if is_end else start, labels.dt.freq)
        if spelling := _calendar_spelling(labels):
            # A year alone could be a number of rows.
            return str(own.strftime(spelling)) + ("-12" if is_end and spelling == "%Y" else "")
        start = own.start_time if own.end_time >= last else start
        after = start + TICK
        labels = labels.dt.start_time
    if labels is not None and labels.dtype.kind == "M":
        days = are_days(labels)
        start, after = _localized(start, labels.dt.tz), _localized(after, labels.dt.tz)
    else:
        # The command reads the labels. A date is its word for a whole day.
        days = start.tz is None and start == start.normalize() and after in (after.normalize(), start + TICK)
        days = days and not (isinstance(value, datetime.datetime) and labels is None)
    return str(spell_times(pd.Series([after - TICK if is_end else start]), days)[0])


def time_reader(column: pd.Series | None) -> Callable[[pd.Series], pd.Series]:
    """From the command's labels to values of the user's own type, in the user's own time zone."""
    if column is None:
        return lambda labels: labels
    if column.dtype.kind == "M":
        return _instant_reader(column)
    if isinstance(column.dtype, pd.PeriodDtype):
        freq = column.dt.freq
        # Fiscal years and quarters are not what their names say.
        known = dict(zip(spell_dated(column), column, strict=True)) if freq.name[0] in "AYQ" else {}
        return lambda labels: pd.Series(
            pd.PeriodIndex([None if pd.isna(each) else known.get(each, each) for each in labels], freq=freq),
            index=labels.index,
        )
    if column.dtype.kind not in "iufm":
        return lambda labels: labels
    are_durations = column.dtype.kind == "m"

    def read(labels: pd.Series) -> pd.Series:
        # pandas' own parser can be out in the last digit.
        numbers = pd.Series(
            [np.nan if pd.isna(each) else float(each) for each in labels], labels.index, float
        )
        if not are_durations:
            return numbers
        return pd.to_timedelta(numbers.fillna(0), unit="s").where(numbers.notna())

    return read


def _instant_reader(column: pd.Series) -> Callable[[pd.Series], pd.Series]:
    zone = column.dt.tz
    days = dict(zip(_local_dates(column), column, strict=True)) if zone and are_days(column) else None

    def read(labels: pd.Series) -> pd.Series:
        texts = ["NaT" if pd.isna(each) else each for each in labels.tolist()]
        times = pd.Series(np.array(texts, dtype="datetime64[ms]"), index=labels.index)
        if zone is None:
            return times
        if days is None:
            return times.dt.tz_localize("UTC").dt.tz_convert(zone)
        # A saved state also tells of days that came before these.
        own = [each if pd.isna(each) else days.get(each) or _localized(each, zone) for each in times]
        return pd.Series(own, index=labels.index, dtype=column.dtype)

    return read
