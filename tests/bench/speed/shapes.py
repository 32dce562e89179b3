"""Whole runs with default settings on simulated data of awkward shapes."""

import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from figures import Goal, alone, compare
from numpy.typing import NDArray
from processes import Run, timed
from workbench import FIRST_LOAD, HORIZON, USUAL, day, new_folder, simulated

MUSIC = f"""name: shape
sources:
  events: {{path: in, id: userId, time: ts}}
churn: {{event: "page = 'Cancellation Confirmation'", horizon: {HORIZON}}}
"""
VISITS = f"""name: shape
sources:
  events: {{path: in, id: customer, time: at}}
churn: {{horizon: {HORIZON}}}
"""
CLAIMS = """name: shape
sources:
  claims: {path: in/train.csv, score: in/score.csv, id: id}
amount: {target: loss}
"""
CUSTOMERS = """name: shape
sources:
  customers: {path: in/known.parquet, score: in/today.parquet, id: id}
churn: {label: left}
"""
VISIT_DAYS = 56


def music_days(parent: Path) -> list[Path]:
    return sorted(simulated(parent, USUAL).glob("*.json"))[:FIRST_LOAD]


def bot(parent: Path, out: Path) -> str:
    for file in music_days(parent):
        lines = file.read_text().splitlines(keepends=True)
        echoes = (re.sub(r'"userId":"\d*"', '"userId":"bot"', line) for line in lines[::4])
        kept = (line.replace("Cancellation Confirmation", "Home") for line in echoes)
        (out / file.name).write_text("".join([*lines, *kept]))
    return MUSIC


def small_files(parent: Path, out: Path) -> str:
    days = music_days(parent)
    for number, file in enumerate(days):
        lines = file.read_text().splitlines(keepends=True)
        parts = len(range(number, 5_000, len(days)))
        for part in range(parts):
            (out / f"{file.stem}-{part}.json").write_text("".join(lines[part::parts]))
    return MUSIC


def visits(people: int, a_day: float, amounts: int, _: Path, out: Path) -> str:
    """Each customer comes on some day, and at a rate of their own on the others."""
    random = np.random.default_rng(1)
    rates = random.exponential(a_day, people)
    certain = random.integers(0, VISIT_DAYS, people)
    for number in range(VISIT_DAYS):
        came = np.flatnonzero((random.random(people) < rates) | (certain == number))
        start = pd.Timestamp(day(FIRST_LOAD - number))
        columns = {
            "customer": came,
            "at": start + pd.to_timedelta(random.integers(0, 86_400, len(came)), unit="s"),
            "page": random.choice(["home", "search", "basket", "help"], len(came)),
            **{f"amount_{n}": random.gamma(2, 20, len(came)).round(2) for n in range(amounts)},
        }
        pd.DataFrame(columns).to_csv(out / f"{start.date()}.csv", index=False)
    return VISITS


def claims(_: Path, out: Path) -> str:
    random, size = np.random.default_rng(1), 250_000
    columns: dict[str, NDArray[Any]] = {"id": np.arange(size)}
    cost = random.normal(7.5, 0.5, size)
    for number in range(114):
        levels = 2 if number < 70 else number - 66
        values = random.integers(0, levels, size)
        columns[f"cat{number}"] = np.array([f"L{n}" for n in range(levels)])[values]
        cost += random.normal(0, 0.3 / (1 + number % 12), levels)[values]
    for number in range(14):
        columns[f"cont{number}"] = random.random(size).round(6)
        cost += columns[f"cont{number}"] ** 2 / (2 + number)
    table = pd.DataFrame(columns | {"loss": np.exp(cost).round(2)})
    table[:200_000].to_csv(out / "train.csv", index=False)
    table[200_000:].drop(columns="loss").to_csv(out / "score.csv", index=False)
    return CLAIMS


def customers(to_score: int, _: Path, out: Path) -> str:
    random, known = np.random.default_rng(1), 20_000
    size = known + to_score
    table = pd.DataFrame(
        {
            "id": np.arange(1, size + 1),
            "months": random.integers(1, 120, size),
            "complaints": random.poisson(1, size),
            "spend": random.gamma(2, 20, size).round(2),
            "plan": random.choice(["basic", "plus", "family"], size),
        }
    )
    odds = 0.7 * table.complaints - table.months / 60 + (table.plan == "basic") - 2
    table[:known].assign(left=(odds > random.logistic(size=size))[:known]).to_parquet(
        out / "known.parquet", index=False
    )
    table[known:].to_parquet(out / "today.parquet", index=False, row_group_size=250_000)
    return CUSTOMERS


SHAPES: dict[str, tuple[str, Callable[[Path, Path], str]]] = {
    "bot": ("2M events, and a bot with a fifth of all", bot),
    "files": ("2M events in 5,000 files", small_files),
    "million": ("1 million customers over 56 days", partial(visits, 1_000_000, 0.04, 1)),
    "wide": ("115,000 events of 500 columns", partial(visits, 5_000, 0.45, 497)),
    "claims": ("200,000 claims of 130 columns, and 50,000 to score", claims),
}


def first_run(name: str, parent: Path, write: Callable[[Path, Path], str]) -> Run:
    folder = new_folder(parent, name)
    (folder / "in").mkdir()
    (folder / "pipeline.yaml").write_text(write(parent, folder / "in"))
    done = timed(folder, "run", "pipeline.yaml", "--date", day(FIRST_LOAD))
    if not done.said(" by model "):
        sys.exit(f"Nothing was scored in {folder}.")
    return done


def run(name: str, parent: Path) -> Iterator[bool]:
    title, write = SHAPES[name]
    whole = first_run(name, parent, write)
    yield alone(f"Whole first run: {title}", [whole])
    if name == "claims":
        yield alone("Its scores and reasons", [whole.between("train", "score")])


def long_lists(parent: Path) -> bool:
    small, large = (
        [first_run("list", parent, partial(customers, size))] for size in (1_000_000, 5_000_000)
    )
    return compare(
        "Whole first run: 5 million customers to score", large, "1 million", small, Goal(5)
    )
