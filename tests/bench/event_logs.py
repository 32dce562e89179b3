"""The event logs, and the features that a practised person writes for one by hand."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import rare_purchases
from trials import Trial

WINDOWS = (7, 30, 90, 180, 365, 730, 1095)
MOST_DATES = 28


@dataclass(frozen=True)
class Log:
    file: str
    customer: str
    time: str
    amount: str = "1"
    active_within: int = 365

    def path(self, trial: Trial) -> Path:
        return trial.data / self.file

    def open(self, trial: Trial) -> tuple[Path, pd.DataFrame]:
        """Where the product finds it, and its events as customer, day and amount."""
        path = self.path(trial)
        files = sorted(path.glob("*.csv*")) if path.is_dir() else [path]
        rows = pd.concat(map(pd.read_csv, files), ignore_index=True).dropna(subset=self.customer)
        events = {
            "customer": rows[self.customer].astype(int),
            "day": pd.to_datetime(rows[self.time].str[:10]),
            "amount": rows.eval(self.amount),
        }
        return path, pd.DataFrame(events)


class SimulatedLog(Log):
    def path(self, trial: Trial) -> Path:
        rare_purchases.purchases().to_csv(trial.folder / self.file, index=False)
        return trial.folder / self.file


TEN_YEARS = SimulatedLog("purchases.csv", "customer", "day", "amount", active_within=1095)

LOGS = {
    "retail": Log("retail", "CustomerID", "InvoiceDate", "Quantity * UnitPrice"),
    "grocery": Log("grocery", "cust", "date"),
    "journey": Log("journey/baskets.csv.gz", "household_id", "time", "sales_value"),
    "cdnow": Log("cdnow/purchases.csv.gz", "customer_id", "date", "dollar_value"),
    "learn365": Log(
        "learn365/student_learning.csv", "student_id", "date_watched", "minutes_watched"
    ),
    "oulad": Log("oulad/clicks.csv.gz", "student_id", "date", "clicks"),
}

# By horizon. The first date comes within a month or two of the first label that there can be.
DATES = {
    "retail": {
        30: ("2011-01-31", "2011-04-30", "2011-07-31", "2011-10-31"),
        90: ("2011-03-31", "2011-05-31", "2011-07-31", "2011-09-10"),
    },
    "grocery": {
        30: ("2006-02-28", "2006-06-30", "2006-12-31", "2007-08-31"),
        90: ("2006-04-30", "2006-08-31", "2007-03-31", "2007-08-31"),
    },
    "journey": {
        14: ("2017-01-31", "2017-04-30", "2017-07-31", "2017-11-30"),
        60: ("2017-03-31", "2017-05-31", "2017-07-31", "2017-10-31"),
    },
    "cdnow": {
        60: ("1997-03-31", "1997-06-30", "1997-11-30", "1998-04-30"),
        181: ("1997-07-31", "1997-09-30", "1997-11-30", "1997-12-31"),
    },
    "learn365": {
        14: ("2022-02-15", "2022-04-30", "2022-07-31", "2022-09-30"),
        60: ("2022-03-31", "2022-05-15", "2022-06-30", "2022-08-15"),
    },
    "oulad": {
        14: ("2013-02-28", "2013-05-31", "2013-11-30", "2014-11-30"),
        60: ("2013-04-15", "2013-06-30", "2014-01-31", "2014-11-30"),
    },
}


def examples(
    events: pd.DataFrame, as_of: pd.Timestamp, horizon: int, active_within: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The cohort's features, and whether each is then silent and what they spend."""
    aged = events.assign(age=(as_of - events.day).dt.days)
    past = aged[aged.age >= 0]
    rows = past.groupby("customer").agg(
        recency=("age", "min"),
        tenure=("age", "max"),
        visits=("age", "nunique"),
        mean=("amount", "mean"),
        largest=("amount", "max"),
        last=("amount", "last"),
    )
    for days in WINDOWS:
        recent = past[past.age < days].groupby("customer")
        rows[f"visits_{days}"] = recent.age.nunique()
        rows[f"spend_{days}"] = recent.amount.sum()
    rows["missed"] = rows.recency * rows.visits / (rows.tenure + 1)
    rows = rows[rows.recency < active_within].fillna(0)
    spend = aged[aged.age.between(-horizon, -1)].groupby("customer").amount.sum()
    future = {
        "silent": (~rows.index.isin(spend.index)).astype(int),
        "spend": spend.reindex(rows.index, fill_value=0),
    }
    return rows, pd.DataFrame(future, index=rows.index)


def history(
    events: pd.DataFrame, as_of: str, horizon: int, active_within: int
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The examples of the latest dates that have a label, and today's features."""
    today = pd.Timestamp(as_of)
    known = events[events.day <= today]
    dates = (today - pd.Timedelta(days=horizon + horizon // 4 * n) for n in range(MOST_DATES))
    parts = [examples(known, day, horizon, active_within) for day in dates if day > known.day.min()]
    rows, future = (pd.concat(frames) for frames in zip(*parts, strict=True))
    return rows, future, examples(known, today, horizon, active_within)[0]
