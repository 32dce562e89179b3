"""How well Churnline's models do on held-out rows of the public data.

Each row runs the product through its launcher. The figures are computed here, from the exported
scores and the original files. Prints a Markdown table. A figure that misses its goal is named
on standard error, and fails the run.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import rare_purchases
from sklearn.metrics import balanced_accuracy_score, f1_score, roc_auc_score

ROOT = Path(__file__).resolve().parents[2]
PIPELINES = ROOT / "conf" / "pipelines"

Figures = dict[str, float]


@dataclass
class Trial:
    """One row's folder, in which the product runs."""

    data: Path
    folder: Path
    seconds: float = 0

    @property
    def pipeline(self) -> Path:
        return self.folder / "pipeline.yaml"

    def churnline(self, *arguments: object) -> None:
        done = subprocess.run(
            [ROOT / "churnline", *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, "CHURNLINE_LAKE": str(self.folder / "lake")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        with (self.folder / "printed.txt").open("a") as log:
            log.write(done.stdout)
        if done.returncode != 0:
            sys.exit(f"churnline {arguments[0]} failed:\n{done.stdout}")

    def init(self, source: Path, *options: object) -> None:
        self.churnline("init", source, "--out", self.pipeline, *options)

    def scores(self, *options: str) -> pd.DataFrame:
        started = time.monotonic()
        self.churnline("run", self.pipeline, *options)
        self.seconds = time.monotonic() - started
        self.churnline("export", self.pipeline, "--out", "scores.csv")
        return pd.read_csv(self.folder / "scores.csv", index_col="entity_id")

    def init_split(self, file: str, every: int, label: str, *options: str) -> pd.DataFrame:
        """Holds out every nth row and returns those. The product never gets their labels."""
        rows = pd.read_csv(self.data / file, dtype=str, keep_default_na=False)
        held_out = (rows.index + 1) % every == 0
        rows[~held_out].to_csv(self.folder / "train.csv", index=False)
        rows[held_out].drop(columns=label).to_csv(self.folder / "test.csv", index=False)
        self.init(self.folder / "train.csv", "--score", self.folder / "test.csv", *options)
        return rows[held_out]


def numbered(values: pd.Series) -> pd.Series:
    """By the ids that Churnline gives to rows that have none."""
    return values.set_axis(range(1, len(values) + 1))


def matched(scores: pd.DataFrame, truth: pd.Series) -> pd.Series:
    if sorted(scores.index) != sorted(truth.index):
        sys.exit(f"The {len(scores)} scored rows are not the {len(truth)} that were held out.")
    return truth.loc[scores.index]


def churn_figures(scores: pd.DataFrame, truth: pd.Series) -> Figures:
    churned = matched(scores, truth).astype(int)
    bins = np.minimum((scores.prediction * 10).astype(int), 9)
    gaps = (scores.prediction - churned).groupby(bins).sum().abs()
    return {
        "AUC": roc_auc_score(churned, scores.prediction),
        "F1": f1_score(churned, scores.flagged),
        "balanced accuracy": balanced_accuracy_score(churned, scores.flagged),
        "calibration error": gaps.sum() / len(scores),
    }


def amount_figures(scores: pd.DataFrame, truth: pd.Series) -> Figures:
    amounts = matched(scores, truth).astype(float)
    return {
        "MAE": (scores.prediction - amounts).abs().mean(),
        "coverage": amounts.between(scores.low, scores.high).mean(),
        "predicted over true total": scores.prediction.sum() / amounts.sum(),
    }


def on_orange_test_file(trial: Trial) -> Figures:
    truth = pd.read_csv(trial.data / "orange/churn-bigml-20.csv").Churn
    return churn_figures(trial.scores(), numbered(truth))


def orange(trial: Trial) -> Figures:
    train, test = (trial.data / f"orange/churn-bigml-{share}.csv" for share in (80, 20))
    trial.init(train, "--label", "Churn", "--score", test)
    return on_orange_test_file(trial)


def orange_totals(trial: Trial) -> Figures:
    trial.pipeline.write_text((PIPELINES / "orange.yaml").read_text())
    return on_orange_test_file(trial)


def orange_classic(family: str, trial: Trial) -> Figures:
    other_families = rf"    - family: (?!{family}\n).*\n(      .*\n)*"
    shipped = (PIPELINES / "orange-classic.yaml").read_text()
    text = re.sub(other_families, "", shipped)
    if re.findall(r"family: (\w+)", text) != [family]:
        sys.exit(f"Could not single out {family} in orange-classic.yaml.")
    trial.pipeline.write_text(text)
    return on_orange_test_file(trial)


def telco(trial: Trial) -> Figures:
    options = ("--label", "Churn", "--id", "customerID")
    test = trial.init_split("telco/Telco-Customer-Churn.csv", 5, "Churn", *options)
    return churn_figures(trial.scores(), test.set_index("customerID").Churn == "Yes")


def cell2cell(trial: Trial) -> Figures:
    options = ("--label", "Churn", "--id", "CustomerID")
    test = trial.init_split("cell2cell/customers.csv.gz", 5, "Churn", *options)
    churned = test.astype({"CustomerID": int}).set_index("CustomerID").Churn == "Yes"
    return churn_figures(trial.scores(), churned)


def sparkify_users(trial: Trial) -> Figures:
    train, test = (trial.data / f"sparkify/users/{part}.parquet" for part in ("train", "test"))
    trial.init(train, "--label", "churn", "--id", "userId", "--score", test)
    truth = pd.read_parquet(test).astype({"userId": int}).set_index("userId").churn
    return churn_figures(trial.scores(), truth)


def purchases(
    source: str, customer: str, when: str, as_of: str, horizon: int, trial: Trial
) -> Figures:
    path = trial.data / source
    trial.init(path, "--id", customer, "--time", when, "--horizon", horizon, "--active-within", 365)
    files = path.glob("*.csv*") if path.is_dir() else [path]
    lines = pd.concat(map(pd.read_csv, files)).dropna(subset=customer)
    days = (pd.to_datetime(lines[when].str[:10]) - pd.Timestamp(as_of)).dt.days
    cohort = pd.Index(lines[customer][days.between(-364, 0)].astype(int).unique())
    churned = pd.Series(~cohort.isin(lines[customer][days.between(1, horizon)]), index=cohort)
    return churn_figures(trial.scores("--date", as_of), churned)


def ten_years(trial: Trial) -> Figures:
    lines, as_of = rare_purchases.purchases(), rare_purchases.AS_OF
    lines[lines.day <= as_of].to_csv(trial.folder / "purchases.csv", index=False)
    cohort = ("--horizon", rare_purchases.HORIZON, "--active-within", rare_purchases.ACTIVE_WITHIN)
    trial.init(trial.folder / "purchases.csv", "--id", "customer", "--time", "day", *cohort)
    _, churned = rare_purchases.examples(lines, as_of)
    auc = churn_figures(trial.scores("--date", str(as_of.date())), churned)["AUC"]
    peer = max(roc_auc_score(churned, risks) for risks in rare_purchases.hand_made(lines))
    return {"AUC": auc, "AUC over the hand-made model's": auc - peer}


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
    return scores.loc[known.index]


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


def subscription_figures(scores: pd.DataFrame, truth: pd.Series) -> Figures:
    counts = {"cohort": len(truth), "churners": truth.sum()}
    return counts | churn_figures(scores, truth.dropna())


def oulad(trial: Trial) -> Figures:
    dates = ["start_date", "end_date", "last_day"]
    rows = pd.read_csv(trial.data / "oulad/enrolments.csv", parse_dates=dates)
    periods = rows.assign(
        customer=rows.student_id,
        start=rows.start_date,
        stop=rows[["end_date", "last_day"]].min(axis=1),
        excepted=rows.end_date.isna(),
    )
    truth = leavers(periods, "2014-11-30", 90)
    return subscription_figures(shipped("oulad", "2014-11-30", "2015-02-28", truth, trial), truth)


def uslapse(trial: Trial) -> Figures:
    rows = pd.read_csv(trial.data / "uslapse/policies.csv", parse_dates=["start_date", "end_date"])
    periods = rows.assign(
        customer=rows.policy_id, start=rows.start_date, stop=rows.end_date, excepted=False
    )
    truth = leavers(periods, "2006-12-31", 365)
    return subscription_figures(shipped("uslapse", "2006-12-31", "2007-12-31", truth, trial), truth)


def journey(trial: Trial) -> Figures:
    baskets = pd.read_csv(trial.data / "journey/baskets.csv.gz")
    days = (pd.to_datetime(baskets.time.str[:10]) - pd.Timestamp("2017-10-31")).dt.days
    spent = baskets[days.between(1, 60)].groupby("household_id").sales_value.sum()
    truth = spent.reindex(baskets.household_id[days.between(-364, 0)].unique(), fill_value=0)
    return amount_figures(shipped("journey", "2017-10-31", "2017-12-30", truth, trial), truth)


def allstate(goal: str | None, trial: Trial) -> Figures:
    options = ("--target", "loss", "--id", "id")
    test = trial.init_split("allstate/train-sample.csv.gz", 4, "loss", *options)
    if goal:
        text = trial.pipeline.read_text()
        trial.pipeline.write_text(text.replace("\namount:\n", f"\namount:\n  goal: {goal}\n"))
    return amount_figures(trial.scores(), test.astype({"id": int}).set_index("id").loss)


def injury(trial: Trial) -> Figures:
    options = ("--target", "AggClaim", "--ignore", "AccDate,ReportDate,FinDate")
    test = trial.init_split("injury/ausautoBI8999.csv", 4, "AggClaim", *options)
    return amount_figures(trial.scores(), numbered(test.AggClaim))


@dataclass(frozen=True)
class Goal:
    """A range that a figure should lie in."""

    low: float = -np.inf
    high: float = np.inf

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def __str__(self) -> str:
        if self.high == np.inf:
            return f"≥ {self.low:,}"
        return f"≤ {self.high:,}" if self.low == -np.inf else f"{self.low} to {self.high}"


@dataclass(frozen=True)
class Row:
    measure: Callable[[Trial], Figures]
    must: dict[str, Goal]
    reference: Figures = field(default_factory=dict)


def auc_row(measure: Callable[[Trial], Figures], reference: float) -> Row:
    return Row(measure, {"AUC": Goal(round(reference - 0.005, 3))}, {"AUC": reference})


def subscription_row(
    measure: Callable[[Trial], Figures], cohort: int, churners: int, auc: float
) -> Row:
    counts: Figures = {"cohort": cohort, "churners": churners}
    exact = {name: Goal(count, count) for name, count in counts.items()}
    return Row(measure, exact | {"AUC": Goal(round(auc - 0.005, 3))}, counts | {"AUC": auc})


def classic_row(family: str, published: float) -> Row:
    must = {"balanced accuracy": Goal(round(published - 0.03, 3))}
    return Row(partial(orange_classic, family), must, reference={"balanced accuracy": published})


ROWS = {
    "orange": Row(orange, {"AUC": Goal(0.921), "F1": Goal(0.80)}, {"AUC": 0.926, "F1": 0.835}),
    "telco": Row(
        telco,
        {"AUC": Goal(0.838), "calibration error": Goal(high=0.04)},
        {"AUC": 0.842},
    ),
    "sparkify-users": auc_row(sparkify_users, 0.929),
    "retail": auc_row(
        partial(purchases, "retail", "CustomerID", "InvoiceDate", "2011-09-10", 90), 0.745
    ),
    "grocery": auc_row(partial(purchases, "grocery", "cust", "date", "2007-03-31", 90), 0.879),
    "cell2cell": auc_row(cell2cell, 0.687),
    "journey-churn": auc_row(
        partial(purchases, "journey/baskets.csv.gz", "household_id", "time", "2017-10-31", 60),
        0.895,
    ),
    "ten-years": Row(ten_years, {"AUC": Goal(0.5), "AUC over the hand-made model's": Goal(-0.005)}),
    "allstate": Row(
        partial(allstate, None),
        {"MAE": Goal(high=1128.6), "coverage": Goal(0.77, 0.83)},
        {"MAE": 1123},
    ),
    "allstate-mean": Row(
        partial(allstate, "mean"),
        {"predicted over true total": Goal(0.97, 1.03)},
        reference={"predicted over true total": 1.01},
    ),
    "injury": Row(injury, {"MAE": Goal(high=24136)}, {"MAE": 24016}),
    "oulad": subscription_row(oulad, 8505, 758, 0.696),
    "uslapse": subscription_row(uslapse, 17601, 943, 0.578),
    "journey": Row(
        journey,
        {"MAE": Goal(high=123.4), "predicted over true total": Goal(0.9, 1.1)},
        {"MAE": 123.4, "predicted over true total": 0.93},
    ),
    "orange-totals": Row(
        orange_totals,
        {"AUC": Goal(0.92), "F1": Goal(0.91)},
        {"AUC": 0.939, "F1": 0.933},
    ),
    "classic-logistic": classic_row("logistic_regression", 0.767),
    "classic-svm": classic_row("linear_svm", 0.753),
    "classic-tree": classic_row("decision_tree", 0.870),
    "classic-forest": classic_row("random_forest", 0.870),
}


def report(name: str, row: Row, trial: Trial) -> bool:
    """Prints the row's lines, and says whether it reached all that it must."""
    figures = row.measure(trial)
    for figure, must in row.must.items():
        value = figures[figure]
        cells = [
            name,
            figure,
            f"{value:,.0f}" if value >= 500 else f"{value:.4f}" if value < 100 else f"{value:.1f}",
            f"{row.reference[figure]:,}" if figure in row.reference else "",
            f"{trial.seconds:.0f}",
        ]
        print("| " + " | ".join(cells) + " |", flush=True)
        if not must.holds(value):
            print(f"Missed: {name}: {figure} is {value:.4f}, and must be {must}", file=sys.stderr)
    return all(must.holds(figures[figure]) for figure, must in row.must.items())


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/run models", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"default: {' '.join(ROWS)}")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep each row's files in DIR")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows if name not in ROWS]:
        parser.error(f"there is no row {unknown[0]}; choose from {', '.join(ROWS)}")
    if not (data := os.environ.get("CHURNLINE_DATA")):
        parser.error("CHURNLINE_DATA must name the folder of public data")

    print("| Run | Figure | Churnline | Reference | Seconds |")
    print("|---|---|--:|--:|--:|", flush=True)
    reached = []
    with tempfile.TemporaryDirectory() as scratch:
        parent = (arguments.keep or Path(scratch)).resolve()
        parent.mkdir(parents=True, exist_ok=True)
        for name in arguments.rows or ROWS:
            folder = Path(tempfile.mkdtemp(prefix=f"{name}-", dir=parent))
            reached.append(report(name, ROWS[name], Trial(Path(data), folder)))
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
