"""A small business with a file a day and a published list, and the troubles that befall one.

What it says of the lake and the list is read by plain code, and owes nothing to the jobs' results.
"""

import csv
import json
import os
import random
import shutil
from datetime import UTC, date, datetime, timedelta, timezone
from pathlib import Path

import pyarrow.parquet as parquet

# A zone in which it is about noon, so that no day ends while a test runs.
_HOURS = 12 - datetime.now(UTC).hour
ZONE = timezone(timedelta(hours=_HOURS))
YESTERDAY = datetime.now(ZONE).date() - timedelta(days=1)
# The prepared lake has a model, and the list of this day alone. A week and a day follow it.
PREPARED = YESTERDAY - timedelta(days=8)
FIRST = PREPARED - timedelta(days=39)
CUSTOMERS = 300
DAYS_IN_COHORT = 14
PIPELINE = f"""
name: NAME
timezone: "{_HOURS:+03}:00"
sources:
  events: {{path: "NAME/events/{{date}}.csv", id: userId, time: ts}}
churn: {{event: "page = 'Cancel'", horizon: 7}}
cohort: {{active_within: {DAYS_IN_COHORT}}}
features: {{aggregates: {{complaints: {{count: "page = 'Help'"}}, silent: {{days_since: "*"}}}}}}
train: {{every: 28, folds: 2, models: [logistic_regression]}}
quality:
  checks: {{real: {{sql: "page != 'Test'"}}}}
  accept: []
"""

Record = tuple[str, str]
# A customer, with the model and the risk that a list gives them.
Entry = tuple[str, str, float]


def day(number: int) -> date:
    """Day 1 is the first that the prepared lake lacks, and day 8 is yesterday."""
    return PREPARED + timedelta(days=number)


def midnight(of: date) -> datetime:
    return datetime(of.year, of.month, of.day, tzinfo=ZONE)


def _simulated() -> dict[date, list[Record]]:
    """The unhappy ask for help and soon cancel. A newcomer takes the place of each."""
    chance = random.Random(1)
    unhappy = {f"c{number}": False for number in range(CUSTOMERS)}
    joined = CUSTOMERS
    days: dict[date, list[Record]] = {}
    for today in (FIRST + timedelta(days=n) for n in range((YESTERDAY - FIRST).days + 1)):
        records = days[today] = []
        for customer in list(unhappy):
            if chance.random() < 0.6:
                records.append((customer, "Help" if unhappy[customer] else "Home"))
            if unhappy[customer] and chance.random() < 0.15:
                records.append((customer, "Cancel"))
                del unhappy[customer]
                unhappy[f"c{joined}"] = False
                joined += 1
            elif chance.random() < 0.015:
                unhappy[customer] = True
    return days


RECORDS = _simulated()


class Shop:
    """Beside its pipeline file are lake/, and a folder of its own with events/ and crm/list.csv."""

    def __init__(self, pipelines: Path, name: str) -> None:
        self.name, self.dag = name, f"churnline_{name}"
        self.file = pipelines / f"{name}.yaml"
        self.folder = pipelines / name
        self.lake = pipelines / "lake"
        self._crm, self._crm_while_down = self.folder / "crm", self.folder / "crm-is-down"

    @staticmethod
    def founded(pipelines: Path) -> "Shop":
        """With its files up to PREPARED, and no lake yet."""
        shop = Shop(pipelines, "prepared")
        (shop.folder / "events").mkdir(parents=True)
        shop.file.write_text(PIPELINE.replace("NAME", shop.name))
        shop.deliver(*(each for each in RECORDS if each <= PREPARED))
        return shop

    def copy(self, pipelines: Path, name: str) -> "Shop":
        """The copy publishes, which the original must not: the place would be the original's."""
        shop = Shop(pipelines, name)
        shutil.copytree(self.folder, shop.folder)
        shutil.copytree(self.lake / self.name, shop.lake / name)
        shop._crm.mkdir()
        publishing = PIPELINE + "publish: [{path: NAME/crm/list.csv}]\n"
        shop.file.write_text(publishing.replace("NAME", name))
        return shop

    def edit(self, old: str, new: str) -> None:
        text = self.file.read_text()
        assert old in text
        self.file.write_text(text.replace(old, new))

    def deliver(self, *days: date) -> None:
        for each in days:
            self._write(each, RECORDS[each])

    def deliver_spoilt(self, of: date) -> None:
        """With a record that fails the check 'real'."""
        self._write(of, [*RECORDS[of], ("tester", "Test")])

    def correct(self, of: date) -> None:
        """The sound file, with one more customer, who belongs in each list from that day on."""
        self._write(of, [*RECORDS[of], (f"overlooked-{of}", "Home")])

    def accept(self, of: date) -> None:
        self.edit("accept: [", f"accept: [{of}, ")

    def break_place(self) -> None:
        """A file where the folder was stops root too, as a lack of rights would not."""
        self._crm.rename(self._crm_while_down)
        self._crm.touch()

    def mend_place(self) -> None:
        self._crm.unlink()
        self._crm_while_down.rename(self._crm)

    def customers(self, on: date) -> set[str]:
        """Who belongs in the list of that day, by the files that are there now."""
        active, gone = set(), set()
        for file in (self.folder / "events").iterdir():
            age = (on - date.fromisoformat(file.stem)).days
            for record in _rows(file) if 0 <= age < DAYS_IN_COHORT else ():
                (gone if record["page"] == "Cancel" else active).add(record["userId"])
        return active - gone

    def lists(self) -> dict[date, set[Entry]]:
        """The lake's table of scores, from its Delta log."""
        table = self.lake / self.name / "scores"
        files = set()
        for commit in sorted((table / "_delta_log").glob("[0-9]*.json")):
            for action in map(json.loads, commit.read_text().splitlines()):
                if "remove" in action:
                    files.discard(action["remove"]["path"])
                if "add" in action:
                    files.add(action["add"]["path"])
        return _by_date([row for f in files for row in parquet.read_table(table / f).to_pylist()])

    def published(self) -> dict[date, set[Entry]]:
        file = (self._crm if self._crm.is_dir() else self._crm_while_down) / "list.csv"
        return _by_date(_rows(file)) if file.exists() else {}

    def read_downstream(self) -> list[dict[date, set[Entry]]]:
        """What each run of the downstream DAG found in the published file, oldest first."""
        return [_by_date(_rows(file)) for file in sorted(self.folder.glob("read-*.csv"))]

    def assert_list_is_right(self, of: date) -> None:
        assert of in self.lists()
        assert {customer for customer, _, _ in self.lists()[of]} == self.customers(of)

    def assert_newest_list_is_out(self) -> None:
        lists = self.lists()
        assert self.published() == {max(lists): lists[max(lists)]}

    def _write(self, of: date, records: list[Record]) -> None:
        file = self.folder / "events" / f"{of}.csv"
        # A file counts as whole once it has lain still for a while. A new version is a later one.
        written = (file.stat().st_mtime if file.exists() else midnight(of).timestamp() + 86400) + 60
        lines = [
            f"{customer},{of} 12:{number // 60:02}:{number % 60:02},{page}\n"
            for number, (customer, page) in enumerate(records)
        ]
        file.write_text("userId,ts,page\n" + "".join(lines))
        os.utime(file, (written, written))


def _rows(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8-sig", newline="") as lines:
        return list(csv.DictReader(lines))


def _by_date(rows: list[dict]) -> dict[date, set[Entry]]:
    lists: dict[date, set[Entry]] = {}
    for row in rows:
        entry = (row["entity_id"], row["model_id"], round(float(row["prediction"]), 6))
        lists.setdefault(date.fromisoformat(str(row["as_of_date"])), set()).add(entry)
    return lists
