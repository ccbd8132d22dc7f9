"""Keywords as the command line's flags, whose parser then checks them."""

import numbers
import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from . import _native

Path: TypeAlias = str | os.PathLike[str]
Amount: TypeAlias = int | str

# Any other option refuses a list: `seeds=[7]` must not run seven seeds.
TAKE_LISTS = {"policies", "sizes", "ftl", "volume", "chart_metrics"}


def flags(**options: object) -> list[str]:
    """A flag for each option that is not None, and for each item of a list."""
    words = []
    for key, value in options.items():
        if value is not None:
            items = listed(key, value) if key in TAKE_LISTS else [value]
            words += [f"{_flag(key)}={typed(key, item)}" for item in items]
    return words


def switches(**options: object) -> list[str]:
    """A flag for each option that is true."""
    for key, value in options.items():
        if value not in (True, False):
            raise TypeError(f"{key} must be True or False, not {value!r}")
    return [_flag(key) for key, value in options.items() if value]


def reading_flags(
    columns: str | Mapping[str, Amount] | None, skip_bad: bool, **others: object
) -> list[str]:
    """The flags for reading traces."""
    if isinstance(columns, Mapping):
        columns = ",".join(f"{role}={column}" for role, column in columns.items())
    return flags(columns=columns, **others) + switches(skip_bad=skip_bad)


def listed(key: str, value: object) -> list[object]:
    """The items of `value`, or else `value` alone."""
    is_single = isinstance(value, (str, bytes, Mapping)) or getattr(value, "ndim", None) == 0
    if is_single or not isinstance(value, Iterable):
        return [value]
    items = list(value)
    if not items:
        raise ValueError(f"the list of {key} is empty")
    return items


def typed(key: str, value: object) -> str:
    """`value` as a user would type it."""
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{key} takes a number or a string, not {value!r}")
    is_whole = isinstance(value, numbers.Integral) or float(value).is_integer()
    return str(int(value) if is_whole else value)  # type: ignore[call-overload]


def file_text(path: Path) -> str:
    """`path` in a form that cannot be taken for a workload, or for a standard stream."""
    text = os.fsdecode(path)
    return os.path.join(os.curdir, text) if text == "-" or _native.is_workload(text) else text


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")
