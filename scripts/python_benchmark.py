#!/usr/bin/env python3
"""Time one LRU, written in Python, under flashsweep and under libCacheSim 0.3.5's PluginCache.

Both replay the same requests on one thread, and the measure is the process's CPU time. Ours is the
whole `sweep` call. The peer's is its replay alone, from oracle-general input, with its hash table as
it comes and then tuned to the size. A bare loop that only calls the policy shows what Python itself
costs. Exits 1 if the faults differ.

Needs `pip install . libcachesim==0.3.5`.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections import OrderedDict
from pathlib import Path

import libcachesim

import flashsweep as fs

Pages = OrderedDict[int, None]


class Lru(fs.Policy):
    def __init__(self, size: int) -> None:
        self.pages = Pages()

    def hit(self, page: int, is_write: bool) -> None:
        self.pages.move_to_end(page)

    def admit(self, page: int, is_write: bool) -> None:
        self.pages[page] = None

    def evict(self, incoming: int) -> int:
        return self.pages.popitem(last=False)[0]


def run_ours(trace: fs.Trace, size: int) -> tuple[float, int]:
    """CPU seconds and faults."""
    start = time.process_time()
    [row] = fs.sweep(trace, Lru, size, threads=1, progress=False).rows
    return time.process_time() - start, row["faults"]


def run_bare(trace: fs.Trace, size: int) -> tuple[float, int]:
    policy, requests, faults = Lru(size), trace.pages.tolist(), 0
    pages, hit, admit, evict = policy.pages, policy.hit, policy.admit, policy.evict
    start = time.process_time()
    for page in requests:
        if page in pages:
            hit(page, False)
        else:
            faults += 1
            if faults > size:
                evict(page)
            admit(page, False)
    return time.process_time() - start, faults


def run_peer(file: Path, requests: int, size: int, **tuning: int) -> tuple[float, int]:
    def admit(pages: Pages, request: libcachesim.Request) -> None:
        pages[request.obj_id] = None

    reader = libcachesim.TraceReader(
        str(file),
        libcachesim.TraceType.ORACLE_GENERAL_TRACE,
        libcachesim.ReaderInitParam(ignore_obj_size=True),
    )
    cache = libcachesim.PluginCache(
        size,
        cache_init_hook=lambda _: Pages(),
        cache_hit_hook=lambda pages, request: pages.move_to_end(request.obj_id),
        cache_miss_hook=admit,
        cache_eviction_hook=lambda pages, _: pages.popitem(last=False)[0],
        cache_remove_hook=lambda pages, page: pages.pop(page, None),
        cache_free_hook=lambda pages: pages.clear(),
        **tuning,
    )
    start = time.process_time()
    miss_ratio, _ = cache.process_trace(reader)
    return time.process_time() - start, round(miss_ratio * requests)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workload", default="zipf")
    parser.add_argument("--sizes", type=int, nargs="+", default=[1024, 4096, 16384])
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()

    trace = fs.generate(args.workload)
    print("Millions of requests a second, and how many times as fast flashsweep is.\n")
    print("| Size | Hit ratio | flashsweep | PluginCache | PluginCache, tuned | Bare loop |")
    print("|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "trace.oracleGeneral")
        gen = [sys.executable, "-m", "flashsweep", "gen", args.workload, "-o", str(file)]
        subprocess.run(gen, check=True, capture_output=True)
        for size in args.sizes:
            # The sides take turns, so that a slow spell of the machine falls on all.
            rounds = [
                [
                    run_ours(trace, size),
                    run_peer(file, len(trace), size),
                    run_peer(file, len(trace), size, hashpower=size.bit_length() + 1),
                    run_bare(trace, size),
                ]
                for _ in range(args.repeats)
            ]
            faults = {faults for runs in rounds for _, faults in runs}
            if len(faults) > 1:
                print(f"the faults differ at size {size}: {sorted(faults)}", file=sys.stderr)
                return 1
            ours, *others = (
                len(trace) / statistics.median(seconds for seconds, _ in runs) / 1e6
                for runs in zip(*rounds, strict=True)
            )
            cells = " | ".join(f"{speed:.2f} ({ours / speed:.1f}×)" for speed in others)
            print(f"| {size:,} | {1 - faults.pop() / len(trace):.0%} | {ours:.2f} | {cells} |")
    return 0


if __name__ == "__main__":
    sys.exit(main())
