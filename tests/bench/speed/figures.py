"""Repeats measurements, and prints them as rows of a Markdown table."""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from processes import Run

LONG_SECONDS = 60
MOST_GB = 4.5
MOST_SLOWDOWN = 1.3
HEADER = "| Measure | Churnline | Compared with | Its figure | Ratio |\n|---|--:|---|--:|--:|"
# What `--against` sets beside the other checkout's, by the name of its row.
timings: dict[str, Sequence[Run]] = {}


def repeated(times: int, *sides: Callable[[], Run]) -> list[list[Run]]:
    """The sides take turns, so that a slow spell of the machine hits all. Long ones run once."""
    runs = [[side()] for side in sides]
    for _ in range(times - 1):
        for side, own in zip(sides, runs, strict=True):
            if own[0].seconds < LONG_SECONDS:
                own.append(side())
    return runs


def seconds(runs: Sequence[Run]) -> float:
    return median(run.seconds for run in runs)


def cell(runs: Sequence[Run]) -> str:
    return f"{seconds(runs):.1f} s, {max(run.peak_bytes for run in runs) / 2**30:.1f} GB"


@dataclass(frozen=True)
class Goal:
    """A limit on Churnline's time over the other's or, if `faster`, on the other's over ours."""

    must: float | None = None
    faster: bool = False

    def holds(self, ratio: float) -> bool:
        return self.must is None or (ratio >= self.must if self.faster else ratio <= self.must)

    def __str__(self) -> str:
        return f"{'≥' if self.faster else '≤'} {self.must}"


def judge(name: str, reached: bool, miss: str) -> bool:
    """Names a miss on standard error, so that the table can be pasted as it is."""
    if not reached:
        print(f"Missed: {name}: {miss}", file=sys.stderr)
    return reached


def compare(name: str, ours: Sequence[Run], against: str, other: Sequence[Run], goal: Goal) -> bool:
    """Prints a row, and returns whether it reached what it must."""
    timings[name] = ours
    timings[f"{name}: {against}"] = other
    ratio = (seconds(ours) / seconds(other)) ** (-1 if goal.faster else 1)
    row(
        name,
        cell(ours),
        against,
        cell(other),
        f"{ratio:.1f} times faster" if goal.faster else f"{ratio:.2f}",
    )
    reached = judge(name, goal.holds(ratio), f"the ratio is {ratio:.2f}, and must be {goal}")
    return fits_in_memory(name, ours) and reached


def alone(name: str, runs: Sequence[Run]) -> bool:
    timings[name] = runs
    row(name, cell(runs))
    return fits_in_memory(name, runs)


def compare_checkouts(other: str) -> Iterator[bool]:
    """A row for each of Churnline's timings since the last call."""
    for name, ours in list(timings.items()):
        if theirs := [run.against for run in ours if run.against]:
            yield compare(name, ours, other, theirs, Goal(MOST_SLOWDOWN))
    timings.clear()


def fits_in_memory(name: str, runs: Sequence[Run]) -> bool:
    peak = max(run.peak_bytes for run in runs) / 2**30
    return judge(name, peak <= MOST_GB, f"it took {peak:.1f} GB, and must take at most {MOST_GB}")


def row(*cells: str) -> None:
    print("| " + " | ".join([*cells, *[""] * (5 - len(cells))]) + " |", flush=True)
