"""One more day on a million simulated billing periods, with ten years of history and with one."""

import os
import shutil
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from figures import Goal, compare, repeated
from processes import Run, timed
from workbench import new_folder

PERIODS = 1_000_000
TODAY = date(2025, 12, 31)
# Training is not part of the day that is timed, so the first run keeps it short.
PIPELINE = """
name: periods
sources:
  billing: {kind: periods, path: billing.csv, id: customer, key: subscription, start: start,
            end: ended, amount: mrr, fixed: [plan]}
churn: {subscription: billing, horizon: 30}
train: {every: 30, history: 7, sample: 0.1, models: [{family: xgboost, grid: {trees: 30}}]}
"""


def export(folder: Path, years: int, on: date) -> None:
    """Lives are as long as history allows, so both lengths have as many periods in force."""
    random = np.random.default_rng(1)
    plan = random.integers(3, size=PERIODS)
    start = np.datetime64(TODAY) - random.integers(365 * years, size=PERIODS)
    life = 1 + random.exponential(30 * years * (1 + plan)).astype(int)
    rows = pd.DataFrame(
        {
            "subscription": range(PERIODS),
            "customer": random.integers(1, PERIODS, size=PERIODS),
            "start": start,
            "ended": start + life,
            "mrr": 10 * (1 + plan),
            "plan": np.array(["basic", "plus", "team"])[plan],
        }
    )
    rows["ended"] = rows.ended.where(rows.ended <= pd.Timestamp(on))
    rows[rows.start <= pd.Timestamp(on)].to_csv(folder / "billing.csv", index=False)


def loaded(parent: Path, years: int) -> Path:
    """A lake that has run yesterday, beside today's export."""
    folder = new_folder(parent, f"periods-{years}-years")
    (folder / "pipeline.yaml").write_text(PIPELINE)
    export(folder, years, TODAY - timedelta(1))
    timed(folder, "run", "pipeline.yaml", "--date", TODAY - timedelta(1))
    export(folder, years, TODAY)
    return folder


def one_more_day(folder: Path) -> Run:
    twin = new_folder(folder.parent, "copy")
    shutil.copytree(folder, twin, copy_function=os.link, dirs_exist_ok=True)
    return timed(twin, "run", "pipeline.yaml", "--date", TODAY).after("clean")


def compare_histories(parent: Path, repeats: int) -> bool:
    long, short = loaded(parent, 10), loaded(parent, 1)
    ten, one = repeated(repeats, lambda: one_more_day(long), lambda: one_more_day(short))
    name = "One more day after `clean`, 1 million periods over 10 years"
    return compare(name, ten, "over 1 year", one, Goal(1.25))
