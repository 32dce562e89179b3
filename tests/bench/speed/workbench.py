"""Simulated events, and lakes that are fed with them day by day."""

import json
import os
import shutil
import tempfile
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import pandas as pd
from deltalake import DeltaTable
from processes import Run, churnline, timed

PIPELINE = Path(__file__).with_name("pipeline.yaml").read_text()
HORIZON = 14
# A first load, and then one horizon of runs, give a lake that daily runs have settled into.
HISTORY = 360
FIRST_LOAD = HISTORY - HORIZON
BACKFILL = 30
# The customers who make 2 and 20 million events by the first load.
USUAL = 2_140
TENFOLD = 10 * USUAL


def day(number: int) -> date:
    return date(2025, 1, 1) + timedelta(number - 1)


def new_folder(parent: Path, name: str) -> Path:
    return Path(tempfile.mkdtemp(prefix=f"{name}-", dir=parent))


def simulated(parent: Path, customers: int) -> Path:
    folder = parent / f"events-{customers}"
    if not (folder / f"{day(HISTORY + BACKFILL)}-events.json").exists():
        size = ("--customers", customers, "--days", HISTORY + BACKFILL)
        plain = new_folder(parent, "plain")
        churnline(parent, "simulate", "--out", plain, "--start", day(1), *size)
        folder.mkdir(exist_ok=True)
        for file in sorted(plain.glob("*.json")):
            # The public Sparkify log escapes its slashes, which is more work for a parser.
            (folder / file.name).write_bytes(file.read_bytes().replace(b"/", rb"\/"))
            file.unlink()
    return folder


@dataclass(frozen=True)
class Site:
    """A pipeline with its landing folder and its lake."""

    folder: Path
    simulation: Path
    first_day: int = 1

    @property
    def events(self) -> Path:
        return self.folder / "events"

    def deliver(self, last_day: int) -> None:
        self.events.mkdir(exist_ok=True)
        for number in range(self.first_day, last_day + 1):
            file = self.events / f"{day(number)}-events.json"
            if not file.exists():
                file.hardlink_to(self.simulation / file.name)

    def deliver_straggler(self, of_day: int, on_day: int) -> None:
        with (self.simulation / f"{day(of_day)}-events.json").open() as lines:
            record = next(record for record in map(json.loads, lines) if record.get("userId"))
        record["ts"] += 1
        (self.events / f"{day(on_day)}-late.json").write_text(json.dumps(record) + "\n")

    def run(self, first: int, last: int | None = None) -> Run:
        self.deliver(last or first)
        dates = ("--from", day(first), "--to", day(last)) if last else ("--date", day(first))
        return self.command("run", *dates)

    def command(self, name: str, *options: object) -> Run:
        (self.folder / "pipeline.yaml").write_text(PIPELINE)
        return timed(self.folder, name, "pipeline.yaml", *options)

    def copy(self) -> "Site":
        """Links will do, since no file of a lake is ever written twice."""
        twin = new_folder(self.folder.parent, "copy")
        for part in filter(Path.is_dir, self.folder.iterdir()):
            shutil.copytree(part, twin / part.name, copy_function=os.link)
        return Site(twin, self.simulation, self.first_day)

    def table(self, name: str, since: int = 1) -> pd.DataFrame:
        table = DeltaTable(self.folder / "lake" / "bench" / name)
        rows: pd.DataFrame = table.to_pandas(filters=[("as_of_date", ">=", day(since))])
        # Features keeps protected columns for the report, and they are no features.
        return rows.drop(columns=[name for name in rows if str(name).startswith("_cl_group_")])
