"""200 million events beside 20 million: the same customers ten times over, as Parquet."""

import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb
import numpy as np
import query
from figures import Goal, compare
from processes import Run, timed
from workbench import FIRST_LOAD, PIPELINE, TENFOLD, Site, day, new_folder, simulated

TIMES = 10


def deliver(site: Site, number: int, copies: int) -> None:
    """Only the fields that the features read."""
    name = f"{day(number)}-events"
    query.read_events(f"{site.simulation}/{name}.json")
    duckdb.execute(f"""
        copy (select * exclude (copy) replace (nullif(userId, '') || '-' || copy as userId)
              from events, range({copies}) as copies(copy))
        to '{site.events}/{name}.parquet'""")


def load_and_day(parent: Path, copies: int) -> tuple[Site, Run, Run]:
    site = Site(new_folder(parent, f"parquet-{copies}"), simulated(parent, TENFOLD))
    site.events.mkdir()
    (site.folder / "pipeline.yaml").write_text(PIPELINE.replace(".json", ".parquet"))
    runs = []
    for days in (range(1, FIRST_LOAD + 1), [FIRST_LOAD + 1]):
        for number in days:
            deliver(site, number, copies)
        runs.append(timed(site.folder, "run", "pipeline.yaml", "--date", day(days[-1])))
    return site, runs[0], runs[1]


def require_features_in_proportion(small: Site, large: Site) -> None:
    few, many = (
        site.table("features", FIRST_LOAD).sum(numeric_only=True) for site in (small, large)
    )
    if few.empty or not few.all() or not np.allclose(TIMES * few, many, rtol=1e-9):
        sys.exit(f"The features in {large.folder} are not {TIMES} times those in {small.folder}.")


def compare_sizes(parent: Path) -> Iterator[bool]:
    (small, *usual), (large, *runs) = (load_and_day(parent, copies) for copies in (1, TIMES))
    require_features_in_proportion(small, large)
    for name, run, other in zip(("Whole first run", "The next day"), runs, usual, strict=True):
        yield compare(f"{name}, 200M from Parquet", [run], "20M", [other], Goal(TIMES))
