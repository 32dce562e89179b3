"""How well Churnline's models do on held-out rows of the public data.

Each row runs the product through its launcher. The figures are computed here, from the exported
scores and the original files. Prints a Markdown table. A figure that misses its goal is named
on standard error, and fails the run.

A table holds out its test file, or every fourth or fifth row. A log holds out the horizon after
one date, which ROWS or the row's function in held_out gives. The rows named recency score a log in
a new lake on four dates for each horizon, of which the first has only a few weeks of labels.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import held_out
import numpy as np
import pandas as pd
import verdicts
from event_logs import DATES, LOGS, TEN_YEARS
from held_out import HeldOut
from sklearn.metrics import balanced_accuracy_score, f1_score, roc_auc_score
from trials import Trial

Figures = dict[str, float]

# The mean is over these: each real data set once, and none that is simulated or fictional.
REAL = ("cell2cell", "retail", "grocery", "journey-churn", "cdnow", "oulad", "uslapse")


def churn_figures(scores: pd.DataFrame, churned: pd.Series) -> Figures:
    bins = np.minimum((scores.prediction * 10).astype(int), 9)
    gaps = (scores.prediction - churned).groupby(bins).sum().abs()
    return {
        "churners": churned.sum(),
        "AUC": roc_auc_score(churned, scores.prediction),
        "F1": f1_score(churned, scores.flagged),
        "balanced accuracy": balanced_accuracy_score(churned, scores.flagged),
        "calibration error": gaps.sum() / len(scores),
    }


def amount_figures(scores: pd.DataFrame, amounts: pd.Series) -> Figures:
    return {
        "MAE": (scores.prediction - amounts).abs().mean(),
        "coverage": amounts.between(scores.low, scores.high).mean(),
    }


def lead(figure: str, rows: pd.DataFrame, published: float | None) -> verdicts.Lead | None:
    if "peer" not in rows or figure not in ("AUC", "F1", "MAE"):
        return None
    of = {"AUC": verdicts.auc, "F1": verdicts.f1, "MAE": verdicts.mae}[figure]
    pair = (rows.flagged, rows.peer >= 0.5) if figure == "F1" else (rows.prediction, rows.peer)
    truth, ours, theirs = (column.to_numpy(float) for column in (rows.truth, *pair))
    return verdicts.lead(of, truth, ours, theirs, published)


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
    """The figures to print, with their goals. Some rows must also not be behind their peer."""

    measure: Callable[[Trial], HeldOut]
    must: dict[str, Goal]
    reference: Figures = field(default_factory=dict)
    keeps_up: bool = False


def auc_row(measure: Callable[[Trial], HeldOut], reference: float) -> Row:
    return Row(measure, {"AUC": Goal(round(reference - 0.005, 3))}, {"AUC": reference})


def purchases_row(log: str, as_of: str, horizon: int, reference: float) -> Row:
    return auc_row(partial(held_out.purchases, LOGS[log], as_of, horizon), reference)


def subscription_row(
    measure: Callable[[Trial], HeldOut], cohort: int, churners: int, auc: float
) -> Row:
    counts: Figures = {"cohort": cohort, "churners": churners}
    exact = {name: Goal(count, count) for name, count in counts.items()}
    return Row(measure, exact | {"AUC": Goal(round(auc - 0.005, 3))}, counts | {"AUC": auc})


def classic_row(family: str, published: float) -> Row:
    must = {"balanced accuracy": Goal(round(published - 0.03, 3))}
    return Row(partial(held_out.orange_classic, family), must, {"balanced accuracy": published})


ROWS = {
    "orange": Row(
        held_out.orange, {"AUC": Goal(0.921), "F1": Goal(0.80)}, {"AUC": 0.926, "F1": 0.835}
    ),
    "telco": Row(
        partial(held_out.every_fifth, "telco/Telco-Customer-Churn.csv", "customerID"),
        {"AUC": Goal(0.838), "calibration error": Goal(high=0.04)},
        {"AUC": 0.842},
    ),
    "sparkify-users": auc_row(held_out.sparkify_users, 0.929),
    "retail": purchases_row("retail", "2011-09-10", 90, 0.745),
    "grocery": purchases_row("grocery", "2007-03-31", 90, 0.879),
    "cdnow": purchases_row("cdnow", "1997-12-31", 181, 0.805),
    "cell2cell": auc_row(
        partial(held_out.every_fifth, "cell2cell/customers.csv.gz", "CustomerID"), 0.687
    ),
    "journey-churn": purchases_row("journey", "2017-10-31", 60, 0.895),
    "ten-years": auc_row(partial(held_out.purchases, TEN_YEARS, "2018-12-31", 365), 0.835),
    "allstate": Row(
        held_out.allstate, {"MAE": Goal(high=1128.6), "coverage": Goal(0.77, 0.83)}, {"MAE": 1123}
    ),
    "allstate-mean": Row(
        held_out.allstate_mean,
        {"predicted over true total": Goal(0.97, 1.03)},
        {"predicted over true total": 1.01},
    ),
    "injury": Row(held_out.injury, {"MAE": Goal(high=24136)}, {"MAE": 24016}),
    "oulad": subscription_row(held_out.oulad, 8505, 758, 0.696),
    "uslapse": subscription_row(held_out.uslapse, 17601, 943, 0.578),
    "journey": Row(
        held_out.journey,
        {"MAE": Goal(high=123.4), "predicted over true total": Goal(0.9, 1.1)},
        {"MAE": 123.4, "predicted over true total": 0.93},
    ),
    "orange-totals": Row(
        held_out.orange_totals, {"AUC": Goal(0.92), "F1": Goal(0.91)}, {"AUC": 0.939, "F1": 0.933}
    ),
    "classic-logistic": classic_row("logistic_regression", 0.767),
    "classic-svm": classic_row("linear_svm", 0.753),
    "classic-tree": classic_row("decision_tree", 0.870),
    "classic-forest": classic_row("random_forest", 0.870),
} | {
    f"recency/{log}/{horizon}/{date}": Row(
        partial(held_out.silence, LOGS[log], date, horizon),
        {"AUC": Goal(), "predicted over true total": Goal()},
        keeps_up=True,
    )
    for log, horizons in DATES.items()
    for horizon, dates in horizons.items()
    for date in dates
}


def shown(value: float, like: float, sign: str = "") -> str:
    return f"{value:{sign},.{0 if like >= 500 else 4 if like < 100 else 1}f}"


def report(name: str, row: Row, trial: Trial, misses: list[str]) -> dict[str, verdicts.Lead]:
    """Prints the row's lines, adds the goals that it missed, and returns its leads."""
    held = row.measure(trial)
    rows = held.scores.assign(truth=held_out.matched(held.scores, held.truth))
    rows = (rows if held.peer is None else rows.assign(peer=held.peer)).dropna(subset="truth")
    figures = (amount_figures if "low" in rows else churn_figures)(rows, rows.truth) | {
        "cohort": len(held.truth),
        "predicted over true total": rows.prediction.sum() / rows.truth.sum(),
    }
    leads = {}
    for figure, must in row.must.items():
        value, peer = figures[figure], row.reference.get(figure)
        comparison = ["", ""]
        if gap := lead(figure, rows, peer):
            leads[figure], peer = gap, gap.peer
            ends = (shown(end, value, "+") for end in (gap.value, gap.low, gap.high))
            comparison = ["{} ({} to {})".format(*ends), gap.verdict]
            if row.keeps_up and gap.verdict == "behind":
                misses.append(f"{name}: {figure} is {value:.4f}, clearly behind {peer:.4f}")
        if not must.holds(value):
            misses.append(f"{name}: {figure} is {value:.4f}, and must be {must}")
        values = [shown(value, value), "" if peer is None else shown(peer, value)]
        cells = [name, figure, *values, *comparison, f"{trial.seconds:.0f}"]
        print("| " + " | ".join(cells) + " |", flush=True)
    return leads


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/run models", description=__doc__)
    names = " ".join(dict.fromkeys(name.split("/")[0] for name in ROWS))
    usage = f"default: {names}. recency/cdnow and recency/cdnow/181 are parts of recency"
    parser.add_argument("rows", nargs="*", metavar="ROW", help=usage)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep each row's files in DIR")
    arguments = parser.parse_args()
    chosen = []
    for asked in arguments.rows or ROWS:
        if not (found := [name for name in ROWS if f"{name}/".startswith(f"{asked}/")]):
            parser.error(f"there is no row {asked}; choose from {names}")
        chosen += found
    if not (data := os.environ.get("CHURNLINE_DATA")):
        parser.error("CHURNLINE_DATA must name the folder of public data")

    print("| Run | Figure | Churnline | Peer | Lead (95% interval) | Churnline is | Seconds |")
    print("|---|---|--:|--:|--:|---|--:|", flush=True)
    misses: list[str] = []
    leads = {}
    with tempfile.TemporaryDirectory() as scratch:
        parent = (arguments.keep or Path(scratch)).resolve()
        parent.mkdir(parents=True, exist_ok=True)
        for name in chosen:
            folder = Path(tempfile.mkdtemp(prefix=f"{name.replace('/', '-')}-", dir=parent))
            leads[name] = report(name, ROWS[name], Trial(Path(data), folder), misses)
    if leads.keys() >= set(REAL):
        aucs = [leads[name]["AUC"] for name in REAL]
        ours, peers = np.mean([(auc.peer + auc.value, auc.peer) for auc in aucs], axis=0)
        print(f"\nMean AUC of the {len(REAL)} real data sets: {ours:.3f} against {peers:.3f}")
    for miss in misses:
        print(f"Missed: {miss}", file=sys.stderr)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
