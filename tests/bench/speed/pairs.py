"""Churnline beside the alternatives, and beside itself at other sizes."""

import sys
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import pandas as pd
import query
from figures import Goal, compare, judge, repeated, row
from processes import Run, measure, spark, timed
from sklearn.metrics import roc_auc_score
from workbench import (
    BACKFILL,
    FIRST_LOAD,
    HISTORY,
    TENFOLD,
    USUAL,
    Site,
    day,
    new_folder,
    simulated,
)

KEY = ["entity_id", "as_of_date"]
WEEK = 7
STRAGGLER_AGE = 100


class Loaded:
    """A lake after its first load, and the same lake once daily runs have settled."""

    def __init__(self, parent: Path, customers: int, days: int = HISTORY) -> None:
        folder = new_folder(parent, f"{customers}-customers-{days}-days")
        self.site = Site(folder, simulated(parent, customers), HISTORY - days + 1)
        self.first_run = self.site.run(FIRST_LOAD)

    @cached_property
    def settled(self) -> Site:
        site = self.site.copy()
        site.run(FIRST_LOAD + 1, HISTORY)
        return site


def require_same_features(site: Site, number: int, others: Path) -> None:
    ours = site.table("features", number)
    ours = ours[ours.as_of_date == day(number)].drop(columns="as_of_date")
    if ours.empty:
        sys.exit(f"There are no features as of {day(number)}.")
    left, right = (
        rows.set_index("entity_id").sort_index().astype(float)
        for rows in (ours, pd.read_parquet(others))
    )
    pd.testing.assert_frame_equal(left, right, check_like=True, rtol=1e-9)


def labelled(site: Site, table: str, since: int) -> pd.DataFrame:
    labels = site.table("labels", since).rename(columns={"_label": "label"})
    return site.table(table, since).merge(labels, on=KEY)


class Pairs:
    """Each public method prints its rows, and yields whether they reached what they must."""

    def __init__(self, parent: Path, repeats: int) -> None:
        self.parent = parent
        self.repeats = repeats

    @cached_property
    def usual(self) -> Loaded:
        return Loaded(self.parent, USUAL)

    @cached_property
    def tenfold(self) -> Loaded:
        return Loaded(self.parent, TENFOLD)

    def start(self) -> Iterator[bool]:
        site = self.usual.site
        settled = self.usual.settled
        demo, rerun, one_day, bare = repeated(
            self.repeats,
            lambda: timed(new_folder(self.parent, "demo"), "demo"),
            lambda: site.run(FIRST_LOAD),
            lambda: settled.copy().run(HISTORY + 1),
            lambda: spark(new_folder(self.parent, "bare"), "commit", "out"),
        )
        against = "a JVM that starts Spark and makes one Delta commit"
        yield compare("`demo`", demo, against, bare, Goal(5))
        yield compare("A rerun with nothing to do", rerun, "the same", bare, Goal(1))
        yield compare("One more day, 2M", one_day, "the same", bare, Goal(1))

    def load(self) -> Iterator[bool]:
        whole, site = self.tenfold.first_run, self.tenfold.site
        folder = new_folder(self.parent, "duckdb")
        command = [sys.executable, query.__file__, site.events, day(FIRST_LOAD), "out"]
        parquet, duckdb = repeated(
            self.repeats,
            lambda: spark(new_folder(self.parent, "parquet"), "parquet", "out", site.events),
            lambda: measure(command, folder),
        )
        require_same_features(site, FIRST_LOAD, folder / "out")
        cleaned, built = [whole.until("clean")], [whole.until("features")]
        against = "Spark, JSON to Parquet"
        yield compare("`ingest` and `clean`, 20M", cleaned, against, parquet, Goal(1.6))
        yield compare("First load to features, 20M", built, "DuckDB", duckdb, Goal(5.5))
        yield compare("Whole first run, 20M", [whole], "at 2M", [self.usual.first_run], Goal(10))

    def daily(self) -> Iterator[bool]:
        sites = self.tenfold.settled.copy(), Loaded(self.parent, TENFOLD, 60).settled
        # A week has one day on which history is folded.
        week = [[site.run(HISTORY + n) for site in sites] for n in range(1, WEEK + 1)]
        long, short = ([runs[side] for runs in week] for side in (0, 1))
        folder = new_folder(self.parent, "query")
        (folder / "query.sql").write_text(query.features(day(HISTORY + WEEK), spark=True))
        recomputed = [spark(folder, "query", "out", sites[0].events, "query.sql")]
        require_same_features(sites[0], HISTORY + WEEK, folder / "out")
        name = "One more day, 20M"
        yield compare(f"{name}, on 360 days", long, "on 60 days", short, Goal(1.25))
        slowest = [[max(runs, key=lambda run: run.seconds)] for runs in (long, short)]
        yield compare("The slowest day of that week", slowest[0], "on 60 days", slowest[1], Goal())
        yield compare(name, long, "Spark SQL over all the JSON", recomputed, Goal(5.5, faster=True))

    def backfill(self) -> Iterator[bool]:
        yield self._backfill("2M", self.usual.settled, Goal(2))
        yield self._backfill("20M", self.tenfold.settled, Goal(4.5))

    def straggler(self) -> Iterator[bool]:
        site = Site(new_folder(self.parent, "year"), simulated(self.parent, USUAL))
        # Every date of the year is stored. A range folds history once, and daily runs every week,
        # which would leave them less to read here.
        site.run(1, HISTORY)

        def run(late: bool) -> Run:
            twin = site.copy()
            if late:
                twin.deliver_straggler(HISTORY + 1 - STRAGGLER_AGE, HISTORY + 1)
            return twin.run(HISTORY + 1)

        late, usual = repeated(self.repeats, lambda: run(True), lambda: run(False))
        name = f"One more day with a record {STRAGGLER_AGE} days old, 2M"
        yield compare(name, late, "without it", usual, Goal(1.5))

    def train(self) -> Iterator[bool]:
        site, later = self.usual.site, self.usual.settled.copy()
        later.run(HISTORY + 1, HISTORY + BACKFILL)
        folder = new_folder(self.parent, "trees")
        for name, lake, since in (("examples", site, 1), ("later", later, FIRST_LOAD)):
            rows = labelled(lake, "features", since)
            rows.drop(columns=KEY).to_parquet(folder / name, index=False)
        (ours,) = repeated(
            self.repeats, lambda: site.copy().command("train", "--date", day(FIRST_LOAD), "--force")
        )
        search = [spark(folder, "trees", "out", "examples", "later")]
        yield compare("`train`, 2M", ours, "MLlib's GBT search", search, Goal(5, faster=True))
        auc, other = (
            roc_auc_score(rows.label, rows.prediction)
            for rows in (
                labelled(later, "scores", FIRST_LOAD),
                pd.read_parquet(folder / "out"),
            )
        )
        name = "Its AUC on later dates"
        row(name, f"{auc:.3f}", "the same", f"{other:.3f}")
        yield judge(name, auc >= other, "it must be no lower than MLlib's")

    def _backfill(self, size: str, site: Site, goal: Goal) -> bool:
        def run(last: int | None) -> Run:
            return site.copy().run(HISTORY + 1, last)

        month, one = repeated(self.repeats, lambda: run(HISTORY + BACKFILL), lambda: run(None))
        return compare(f"Backfill of {BACKFILL} days, {size}", month, "one day", one, goal)
