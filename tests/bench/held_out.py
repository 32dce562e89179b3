"""For each data set: Churnline's scores of held-out rows, their truth, and hand-made scores."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass

import event_logs
import hand_made
import numpy as np
import pandas as pd
from event_logs import Log
from trials import PIPELINES, Trial


@dataclass(frozen=True)
class HeldOut:
    """All by the customer's id. A truth is missing where the customer has no label."""

    scores: pd.DataFrame
    truth: pd.Series
    peer: pd.Series | None = None


def numbered(rows: pd.DataFrame) -> pd.DataFrame:
    """By the ids that Churnline gives to rows that have none."""
    return rows.set_axis(range(1, len(rows) + 1))


def matched(scores: pd.DataFrame, truth: pd.Series) -> pd.Series:
    if sorted(scores.index) != sorted(truth.index):
        sys.exit(f"The {len(scores)} scored rows are not the {len(truth)} that were held out.")
    return truth.loc[scores.index]


def churn_table(trial: Trial, train: pd.DataFrame, test: pd.DataFrame, label: str) -> HeldOut:
    churned, truth = (rows[label].isin([True, "Yes"]).astype(int) for rows in (train, test))
    risks = hand_made.risks(train.drop(columns=label), churned, test.drop(columns=label))
    return HeldOut(trial.scores(), truth, hand_made.best_ranking(risks, truth))


def orange_files(trial: Trial) -> list[pd.DataFrame]:
    return [numbered(pd.read_csv(trial.data / f"orange/churn-bigml-{n}.csv")) for n in (80, 20)]


def orange(trial: Trial) -> HeldOut:
    learnt, scored = (trial.data / f"orange/churn-bigml-{share}.csv" for share in (80, 20))
    trial.init(learnt, "--label", "Churn", "--score", scored)
    train, test = orange_files(trial)
    return churn_table(trial, train, test, "Churn")


def orange_totals(trial: Trial) -> HeldOut:
    trial.pipeline.write_text((PIPELINES / "orange.yaml").read_text())
    train, test = (
        rows.assign(**{of: rows.filter(like=of).sum(axis=1) for of in ("charge", "minutes")})
        for rows in orange_files(trial)
    )
    return churn_table(trial, train, test, "Churn")


def orange_classic(family: str, trial: Trial) -> HeldOut:
    other_families = rf"    - family: (?!{family}\n).*\n(      .*\n)*"
    shipped = (PIPELINES / "orange-classic.yaml").read_text()
    text = re.sub(other_families, "", shipped)
    if re.findall(r"family: (\w+)", text) != [family]:
        sys.exit(f"Could not single out {family} in orange-classic.yaml.")
    trial.pipeline.write_text(text)
    return HeldOut(trial.scores(), orange_files(trial)[1].Churn.astype(int))


def every_fifth(file: str, key: str, trial: Trial) -> HeldOut:
    train, test = trial.init_split(file, 5, "Churn", "--label", "Churn", "--id", key)
    return churn_table(trial, train.set_index(key), test.set_index(key), "Churn")


def sparkify_users(trial: Trial) -> HeldOut:
    paths = [trial.data / f"sparkify/users/{part}.parquet" for part in ("train", "test")]
    trial.init(paths[0], "--label", "churn", "--id", "userId", "--score", paths[1])
    train, test = (pd.read_parquet(p).astype({"userId": int}).set_index("userId") for p in paths)
    return churn_table(trial, train, test, "churn")


def silence(log: Log, as_of: str, horizon: int, trial: Trial) -> HeldOut:
    """Who has no event within the horizon. The peer is recency alone."""
    path, events = log.open(trial)
    cohort = ("--horizon", horizon, "--active-within", log.active_within)
    trial.init(path, "--id", log.customer, "--time", log.time, *cohort)
    rows, future = event_logs.examples(events, pd.Timestamp(as_of), horizon, log.active_within)
    return HeldOut(trial.scores("--date", as_of), future.silent, rows.recency)


def purchases(log: Log, as_of: str, horizon: int, trial: Trial) -> HeldOut:
    """The same, beside a model on features written by hand."""
    held = silence(log, as_of, horizon, trial)
    rows, future, today = event_logs.history(log.open(trial)[1], as_of, horizon, log.active_within)
    risks = hand_made.risks(rows, future.silent, today)
    risks += hand_made.risks(rows[["recency", "visits"]], future.silent, today)
    return HeldOut(held.scores, held.truth, hand_made.best_ranking(risks, held.truth))


def shipped(name: str, as_of: str, matured: str, truth: pd.Series, trial: Trial) -> pd.DataFrame:
    """The scores of a shipped pipeline, once its cohort and labels have been held to the truth."""
    trial.pipeline.write_text((PIPELINES / f"{name}.yaml").read_text())
    scores = trial.scores("--date", as_of)
    trial.churnline("features", trial.pipeline, "--date", matured)
    table = ("--table", "labels", "--date", as_of)
    trial.churnline("export", trial.pipeline, *table, "--out", "labels.csv")
    labels = pd.read_csv(trial.folder / "labels.csv", index_col="entity_id").label
    known = matched(scores, truth).dropna()
    if not np.allclose(matched(labels.to_frame(), known), labels):
        sys.exit(f"The labels of {name} differ from those computed here.")
    return scores


def leavers(periods: pd.DataFrame, as_of: str, horizon: int) -> pd.Series:
    """Day by day, with no grace. Someone who leaves by an excepted period has no label."""

    def in_force(day: pd.Timestamp) -> pd.Series:
        return periods.customer[(periods.start <= day) & ~(periods.stop <= day)]

    labels = pd.Series(0.0, index=in_force(pd.Timestamp(as_of)).unique())
    staying = set(labels.index)
    for day in pd.date_range(as_of, periods=horizon + 1)[1:]:
        gone = staying - set(in_force(day))
        excepted = set(periods.customer[periods.excepted & (periods.stop == day)])
        labels.loc[list(gone)] = 1
        labels.loc[list(gone & excepted)] = np.nan
        staying -= gone
    return labels


def subscribers(periods: pd.DataFrame, as_of: str) -> pd.DataFrame:
    """For each customer, the period in force that began last, with its age."""
    day = pd.Timestamp(as_of)
    rows = periods[(periods.start <= day) & ~(periods.stop <= day)].sort_values("start")
    rows = rows.drop_duplicates("customer", keep="last").set_index("customer")
    return rows.assign(tenure=(day - rows.start).dt.days)


def subscription(
    name: str,
    periods: pd.DataFrame,
    features: Callable[[str], pd.DataFrame],
    dates: list[str],
    horizon: int,
    trial: Trial,
) -> HeldOut:
    """The last of the dates is scored, and the hand-made models learn from the others."""
    *earlier, as_of = dates
    truth = leavers(periods, as_of, horizon)
    matured = str((pd.Timestamp(as_of) + pd.Timedelta(days=horizon)).date())
    rows = pd.concat(
        features(day).assign(left=leavers(periods, day, horizon)) for day in earlier
    ).dropna(subset="left")
    risks = hand_made.risks(rows.drop(columns="left"), rows.left, features(as_of))
    peer = hand_made.best_ranking(risks, truth.dropna())
    return HeldOut(shipped(name, as_of, matured, truth, trial), truth, peer)


def oulad(trial: Trial) -> HeldOut:
    dates = ["start_date", "end_date", "last_day"]
    rows = pd.read_csv(trial.data / "oulad/enrolments.csv", parse_dates=dates)
    periods = rows.assign(
        customer=rows.student_id,
        start=rows.start_date,
        stop=rows[["end_date", "last_day"]].min(axis=1),
        excepted=rows.end_date.isna(),
    )
    students = pd.read_csv(trial.data / "oulad/students.csv", index_col="student_id")
    clicks = event_logs.LOGS["oulad"].open(trial)[1]
    work = Log("oulad/submissions.csv.gz", "student_id", "date", "score").open(trial)[1]

    def features(as_of: str) -> pd.DataFrame:
        day = pd.Timestamp(as_of)
        own = subscribers(periods, as_of)
        return (
            own[["tenure", "module", "previous_attempts", "studied_credits"]]
            .assign(days_left=(own.last_day - day).dt.days)
            .join(students.drop(columns=["gender", "disability"]))
            .join(event_logs.examples(clicks, day, 1, 365)[0].add_prefix("clicks_"))
            .join(event_logs.examples(work, day, 1, 365)[0].add_prefix("work_"))
        )

    months = pd.date_range("2013-02-28", "2014-08-31", freq="ME").astype(str)
    return subscription("oulad", periods, features, [*months, "2014-11-30"], 90, trial)


def uslapse(trial: Trial) -> HeldOut:
    rows = pd.read_csv(trial.data / "uslapse/policies.csv", parse_dates=["start_date", "end_date"])
    periods = rows.assign(
        customer=rows.policy_id, start=rows.start_date, stop=rows.end_date, excepted=False
    )

    def features(as_of: str) -> pd.DataFrame:
        own = subscribers(periods, as_of)
        return (
            own.loc[:, "acc.death.rider":"annual.premium"].drop(columns="gender").join(own.tenure)
        )

    years = [f"{year}-12-31" for year in range(1998, 2007)]
    return subscription("uslapse", periods, features, years, 365, trial)


def journey(trial: Trial) -> HeldOut:
    baskets = event_logs.LOGS["journey"].open(trial)[1]
    truth = event_logs.examples(baskets, pd.Timestamp("2017-10-31"), 60, 365)[1].spend
    rows, future, today = event_logs.history(baskets, "2017-10-31", 60, 365)
    peer = hand_made.least_error(hand_made.amounts(rows, future.spend, today), truth)
    return HeldOut(shipped("journey", "2017-10-31", "2017-12-30", truth, trial), truth, peer)


def claims(trial: Trial, train: pd.DataFrame, test: pd.DataFrame, target: str) -> HeldOut:
    amounts = hand_made.amounts(train.drop(columns=target), train[target], test)
    return HeldOut(trial.scores(), test[target], hand_made.least_error(amounts, test[target]))


def allstate_files(trial: Trial) -> list[pd.DataFrame]:
    options = ("--target", "loss", "--id", "id")
    parts = trial.init_split("allstate/train-sample.csv.gz", 4, "loss", *options)
    return [rows.set_index("id") for rows in parts]


def allstate(trial: Trial) -> HeldOut:
    train, test = allstate_files(trial)
    return claims(trial, train, test, "loss")


def allstate_mean(trial: Trial) -> HeldOut:
    test = allstate_files(trial)[1]
    text = trial.pipeline.read_text()
    trial.pipeline.write_text(text.replace("\namount:\n", "\namount:\n  goal: mean\n"))
    return HeldOut(trial.scores(), test.loss)


def injury(trial: Trial) -> HeldOut:
    dates = ["AccDate", "ReportDate", "FinDate"]
    options = ("--target", "AggClaim", "--ignore", ",".join(dates))
    train, test = trial.init_split("injury/ausautoBI8999.csv", 4, "AggClaim", *options)
    return claims(trial, train.drop(columns=dates), numbered(test), "AggClaim")
