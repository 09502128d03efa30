"""Values as the cells of a CSV file, and back."""

import re
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd

from ._command import word
from ._times import is_dated, spell_dated

# What the command would trim, split at, or take for a missing value or a formula is percent-encoded.
_AWKWARD = re.compile(
    r"""[%"=\x00-\x1f\x7f] | [^\S ] | [ ](?=[ ]|$) | ^\W
    | ^(?=(n[/.]?a\.?|nan|null|none|nil|missing|inf|infinity)$).""",
    re.IGNORECASE | re.VERBOSE,
)


def escape(text: str) -> str:
    return _AWKWARD.sub(lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode()), text)


def escape_name(name: Any) -> str:
    """Commas would split a flag's list. The levels of a MultiIndex are joined by slashes."""
    text = "/".join(map(word, name)) if isinstance(name, tuple) else word(name)
    return escape(text).replace(",", "%2C") or "%"


def unescape(text: str) -> str:
    """Undoes both."""
    return "" if text == "%" else unquote(text)


def plain(column: pd.Series) -> pd.Series:
    """The column with categories replaced by their values, and date objects by pandas' own."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object).infer_objects()
    if column.dtype == object and pd.api.types.infer_dtype(column) in ("date", "datetime"):
        zones = {getattr(each, "tzinfo", None) for each in column.dropna()}
        return pd.to_datetime(column, utc=len(zones) > 1)
    return column


def spell(column: pd.Series) -> pd.Series:
    """The column as text that loses nothing."""
    column = plain(column)
    if is_dated(column):
        texts = spell_dated(column)
    elif column.dtype.kind == "m":
        texts = spell(column.dt.total_seconds())
    elif isinstance(column.dtype, np.dtype) and column.dtype.kind == "f":
        texts = pd.Series([repr(each).removesuffix(".0") for each in column.tolist()], column.index, object)
    else:
        texts = pd.Series([_spell_one(each) for each in column.tolist()], column.index, object)
    return texts.astype(object).where(column.notna(), "NA")


def _spell_one(value: Any) -> str:
    if isinstance(value, str):
        return escape(value)
    if pd.api.types.is_bool(value):
        return str(int(value))
    return word(value) if pd.api.types.is_number(value) else escape(str(value))
