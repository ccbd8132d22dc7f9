"""Running experiments."""

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from . import _native
from ._flags import Amount, Path, file_text, flags, listed, reading_flags, switches
from ._lineup import Lineup
from ._policy import Policy, Variants
from ._results import Results
from ._trace import Trace
from ._waiting import finish

TraceLike: TypeAlias = Trace | Path
PolicyLike: TypeAlias = str | type[Policy] | Variants


def sweep(
    traces: TraceLike | Iterable[TraceLike],
    policies: PolicyLike | Iterable[PolicyLike] | None = None,
    sizes: Amount | Iterable[Amount] | None = None,
    *,
    title: str | None = None,
    seed: int = 1,
    seeds: int = 1,
    warmup: Amount | None = None,
    bounds: bool = False,
    tight_bounds: bool = False,
    sample: str | None = None,
    windows: int | None = None,
    device: Path | None = None,
    write_miss: str | None = None,
    ftl: str | Iterable[str] | None = None,
    spare: str | None = None,
    log_blocks: int | None = None,
    trims: bool = False,
    format: str | None = None,
    page_size: Amount | None = None,
    limit: Amount | None = None,
    columns: str | Mapping[str, Amount] | None = None,
    skip_bad: bool = False,
    volume: Amount | Iterable[Amount] | None = None,
    member: str | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Results:
    """Replay traces under policies at buffer sizes, as `flashsweep sweep` does.

    Each keyword is the flag of its name. Those from `format` to `member` are as in `read`.

    Args:
        traces: `Trace` objects, files, folders, globs, or workloads such as "zipf:exponent=0.9".
        policies: Names such as "lru", "cf-lru:window=10%/50%" or "flash", and `Policy` classes.
        sizes: Pages (4096), bytes ("64MiB"), shares of the pages ("10%") or ranges ("64..4096x2").
        title: The title of reports.
        seed: The first seed, for workloads, samples and random policies.
        seeds: How many seeds, counting up from the first.
        warmup: Replay so many requests, or such a share ("10%"), before counting.
        bounds: Add the lower bounds on faults, writes and I/O time.
        tight_bounds: As `bounds`, with a higher bound on I/O time that takes far longer.
        sample: Estimate the counts from this share of the pages, such as "1%".
        windows: Also count each run in so many equal parts.
        device: "nand", "nor", "flash-dbsim", or a JSON file.
        write_miss: Whether a write fault reads its page: "read" or "no-read".
        ftl: Send the writes through these layers: "page", "log-block" or "swap-aware".
        spare: The layer's room on top of the logical space, such as "25%".
        log_blocks: For the "log-block" layer.
        trims: Let the traces' discards reach the "swap-aware" layer.
        threads: By default, one a core. The results do not depend on it.
        progress: Whether to show it. By default, on a terminal and in a notebook.
    """
    sources = [_source(trace, trims) for trace in listed("traces", traces)]
    lineup = Lineup(policies)
    options = flags(
        policies=lineup.texts or None,
        sizes=sizes,
        title=title,
        seed=seed,
        seeds=seeds,
        warmup=warmup,
        sample=sample,
        windows=windows,
        device=device,
        write_miss=write_miss,
        ftl=ftl,
        spare=spare,
        log_blocks=log_blocks,
    )
    options += switches(bounds=bounds, tight_bounds=tight_bounds, trims=trims)
    options += reading_flags(
        columns,
        skip_bad,
        format=format,
        page_size=page_size,
        limit=limit,
        volume=volume,
        member=member,
    )
    job = _native.sweep(sources, lineup.recipes, options, flags(threads=threads))
    return Results(finish(job, progress, lineup.threads))


def run(path: Path, *, threads: int | None = None, progress: bool | None = None) -> Results:
    """Run an experiment file, or a result file again, as `flashsweep run` does."""
    return Results(finish(_native.run(file_text(path), flags(threads=threads)), progress))


def _source(trace: object, needs_trims: bool) -> _native.Trace | str:
    if isinstance(trace, str):
        return trace
    if isinstance(trace, os.PathLike):
        return file_text(trace)
    if not isinstance(trace, Trace):
        raise TypeError(
            f"a trace is a Trace, a path or a workload's name, not {type(trace).__name__}; "
            "for page numbers, use flashsweep.Trace(pages)"
        )
    if needs_trims:
        raise ValueError(f"{trace.name}: a Trace keeps no discards; give its file or workload")
    return trace._held
