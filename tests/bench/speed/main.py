"""How fast Churnline is, beside the alternatives, on simulated events.

Prints a Markdown table of median times and peak resident memory. A row that misses its goal is
named on standard error, and fails the run. Wants an idle machine, and 40 GB of disk.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import large
import periods
import processes
import s3_requests
import shapes
from figures import HEADER, compare_checkouts
from pairs import Pairs
from processes import baseline_classes, timed
from workbench import new_folder

PAIRS = {
    "start": Pairs.start,
    "train": Pairs.train,
    "load": Pairs.load,
    "daily": Pairs.daily,
    "backfill": Pairs.backfill,
    "straggler": Pairs.straggler,
}
PARTS = [*PAIRS, "periods", "s3", "lists", "large", *shapes.SHAPES]


def build(parent: Path) -> None:
    """Churnline, its class archive and the baselines, which no row should pay for."""
    timed(new_folder(parent, "first-demo"), "demo")
    baseline_classes()


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/run bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: {' '.join(PARTS)}")
    parser.add_argument("--repeats", type=int, default=3, help="of what takes under a minute")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep all files in DIR")
    parser.add_argument(
        "--against",
        type=Path,
        metavar="DIR",
        help="time each row in this checkout too, such as that of a release",
    )
    arguments = parser.parse_args()
    processes.against = other = arguments.against and arguments.against.resolve()
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")

    reached: list[bool] = []
    with tempfile.TemporaryDirectory() as scratch:
        parent = (arguments.keep or Path(scratch)).resolve()
        parent.mkdir(parents=True, exist_ok=True)
        build(parent)
        pairs = Pairs(parent, arguments.repeats)
        print(HEADER, flush=True)
        for name in arguments.parts or PARTS:
            if name in PAIRS:
                reached.extend(PAIRS[name](pairs))
            elif name == "periods":
                reached.append(periods.compare_histories(parent, arguments.repeats))
            elif name == "s3":
                reached.append(s3_requests.compare(parent))
            elif name == "large":
                reached.extend(large.compare_sizes(parent))
            elif name == "lists":
                reached.append(shapes.long_lists(parent))
            else:
                reached.extend(shapes.run(name, parent))
            if other:
                reached.extend(compare_checkouts(other.name))
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
