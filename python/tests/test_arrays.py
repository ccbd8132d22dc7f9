from typing import Any

import numpy as np
import pandas as pd
import pytest

import flashsweep as fs

PAGES = [7, 100, 7, 0]
WRITES = [True, False, False, True]
LARGEST = 2**64 - 1


@pytest.mark.parametrize(
    "pages",
    [
        *(
            np.array(PAGES, kind)
            for kind in [
                "i1",
                "u1",
                "i2",
                "u2",
                "i4",
                "u4",
                "i8",
                "u8",
                ">u8",
                "f2",
                "f4",
                "f8",
                "O",
            ]
        ),
        *(pd.Series(PAGES, dtype=kind) for kind in ["Int64", "UInt8", "Float64", "category"]),
        PAGES,
        tuple(PAGES),
        [7, 100.0, np.int8(7), 0],
        np.array(PAGES[::-1], np.uint64)[::-1],
        np.array([PAGES, PAGES], np.uint64).T.copy()[:, 0],
        np.frombuffer(b"\0" + np.array(PAGES, np.uint64).tobytes(), np.uint64, offset=1),
        np.ma.array(PAGES),
        pd.Index(PAGES),
    ],
)
def test_pages_come_back_as_they_went_in(pages: Any) -> None:
    trace = fs.Trace(pages)
    assert trace.pages.dtype == np.uint64
    assert (len(trace), trace.pages.tolist(), trace.writes.tolist()) == (4, PAGES, [False] * 4)


@pytest.mark.parametrize(
    "writes",
    [WRITES, [1, 0, 0, 1], [1.0, 0, False, np.True_], pd.Series(WRITES, dtype="boolean")],
)
def test_writes_come_back_as_they_went_in(writes: Any) -> None:
    assert fs.Trace(PAGES, writes).writes.tolist() == WRITES


@pytest.mark.parametrize(
    "pages",
    [
        [LARGEST, 1, LARGEST - 1],
        [LARGEST, 1.0, LARGEST - 1],
        np.array([LARGEST, 1, LARGEST - 1], np.uint64),
        pd.Series(np.array([LARGEST, 1, LARGEST - 1], np.uint64), dtype="UInt64"),
    ],
)
def test_large_page_numbers_stay_exact(pages: Any) -> None:
    assert fs.Trace(pages).pages.tolist() == [LARGEST, 1, LARGEST - 1]


@pytest.mark.parametrize(
    ("pages", "writes", "kind", "message"),
    [
        ([1, -2], None, ValueError, "pages[1] is -2;"),
        ([LARGEST, -2], None, ValueError, "pages[1] is -2;"),
        ([1, 2**64], None, ValueError, f"pages[1] is {2**64};"),
        ([1, 2, 2.5], None, ValueError, "pages[2] is 2.5;"),
        ([1, np.nan], None, ValueError, "pages[1] is nan;"),
        (np.array([1, np.inf]), None, ValueError, "pages[1] is inf;"),
        (np.array([1, 2.0**53]), None, ValueError, "pages[1] is 9007199254740992.0, a float"),
        (np.array([1, 2**24], "f4"), None, ValueError, "may have been rounded"),
        ([1, None], None, ValueError, "pages[1] is None;"),
        ([1, pd.NA], None, ValueError, "pages[1] is <NA>;"),
        (pd.Series([1, None], dtype="Int64"), None, ValueError, "pages[1] is missing"),
        (np.ma.array([1, 2], mask=[False, True]), None, ValueError, "pages[1] is missing"),
        ([1, "2"], None, TypeError, "pages[1] is '2';"),
        ([1, [2, 3]], None, TypeError, "pages[1] is [2, 3];"),
        (np.array([1j]), None, TypeError, "pages[0] is 1j;"),
        (np.array([1], "datetime64[ns]"), None, TypeError, "pages holds times"),
        (WRITES, PAGES, TypeError, "pages[0] is True;"),
        ([[1, 2], [3, 4]], None, ValueError, "has the shape (2, 2)"),
        (5, None, TypeError, "not int"),
        ({1, 2}, None, TypeError, "not set"),
        ([], None, ValueError, "there are no requests"),
        ([1, 2], [1], ValueError, "differ in length: 2 and 1"),
        ([1, 2], [0, 2], ValueError, "writes[1] is 2;"),
        ([1, 2], [0, 256], ValueError, "writes[1] is 256;"),
        ([1, 2], [0, -1], ValueError, "writes[1] is -1;"),
        ([1, 2], [0, 0.5], ValueError, "writes[1] is 0.5;"),
        ([1, 2], np.array([0, 2], object), ValueError, "writes[1] is 2;"),
        ([1, 2], ["R", "W"], TypeError, "writes[0] is 'R';"),
        ([1, 2], pd.Series([True, None], dtype="boolean"), ValueError, "writes[1] is missing"),
    ],
)
def test_bad_arrays_are_refused(
    pages: Any, writes: Any, kind: type[Exception], message: str
) -> None:
    with pytest.raises(kind) as refusal:
        fs.Trace(pages, writes)
    assert message in str(refusal.value)


def test_devices_keep_equal_page_numbers_apart() -> None:
    trace = fs.Trace([5, 5, 5, 5], devices=[2**40, 7, 9, 2**40])
    assert trace.devices.tolist() == [0, 1, 2, 0]
    assert fs.sweep(trace, "lru", 3).rows[0]["faults"] == 3
    with pytest.raises(ValueError, match="pages and devices differ in length: 2 and 1"):
        fs.Trace([1, 2], devices=[0])
    with pytest.raises(ValueError, match=r"devices\[1\] is -1;"):
        fs.Trace([1, 2], devices=[0, -1])


def test_a_trace_cannot_be_changed() -> None:
    pages = np.array(PAGES, np.uint64)
    trace = fs.Trace(pages)
    pages[0] = 1
    assert trace.pages[0] == 7
    with pytest.raises(ValueError, match="read-only"):
        trace.pages[0] = 1
