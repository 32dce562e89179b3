"""The rule behind "ahead", "level" and "behind", and that the README's verdicts follow it."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import verdicts
from sklearn.metrics import f1_score, roc_auc_score

ROOT = Path(__file__).resolve().parents[2]


def two_models(seed, other_noise):
    """Both see each customer's true risk through noise of their own."""
    random = np.random.default_rng(seed)
    risk = random.normal(size=600)
    left = (risk + random.logistic(size=600) > 1).astype(float)
    return left, *(risk + noise * random.normal(size=600) for noise in (0.5, other_noise))


def test_figures_equal_scikit_learns():
    left, scores, _ = two_models(1, 0.5)
    tied, flagged = scores.round(), (scores > 0.5).astype(float)
    counts = np.arange(len(left)) % 3
    assert verdicts.auc(left, tied)(counts) == pytest.approx(
        roc_auc_score(left, tied, sample_weight=counts)
    )
    assert verdicts.f1(left, flagged)(counts) == pytest.approx(
        f1_score(left, flagged, sample_weight=counts)
    )


def test_equally_good_models_are_level(monkeypatch):
    monkeypatch.setattr(verdicts, "RESAMPLES", 400)
    said = Counter(verdicts.lead(verdicts.auc, *two_models(n, 0.5)).verdict for n in range(500))
    assert said["level"] >= 0.93 * 500


def test_a_better_model_is_ahead_unless_a_published_one_is_better_still():
    left, good, poor = two_models(2, 3)
    assert verdicts.lead(verdicts.auc, left, good, poor).verdict == "ahead"
    assert verdicts.lead(verdicts.auc, left, poor, good).verdict == "behind"
    assert verdicts.lead(verdicts.auc, left, good, poor, published=0.95).verdict == "behind"
    assert verdicts.lead(verdicts.auc, left, poor, good, published=0.5).verdict == "behind"


def test_a_smaller_error_is_a_lead():
    truth = np.arange(100.0)
    lead = verdicts.lead(verdicts.mae, truth, truth + 1, truth - 4, published=3)
    assert (lead.peer, lead.value, lead.verdict) == (3, 2, "ahead")


def measured_leads():
    """The ends of each interval in the manual, and its verdict."""
    page = (ROOT / "docs/benchmarks.md").read_text()
    number = r"[+-][\d.,]+"
    leads = re.findall(rf"\| {number} \(({number}) to ({number})\) \| \**(\w+)", page)
    assert len(leads) == len(re.findall(r"\| \**(?:ahead|level|behind)", page)) > 0
    return leads


def test_the_manuals_verdicts_follow_from_their_intervals():
    for low, high, verdict in measured_leads():
        # An end that rounds to 0 keeps its sign.
        signs = (-1 if end.startswith("-") else 1 for end in (low, high))
        assert verdict == verdicts.verdict(*signs)


def test_the_readme_counts_the_manuals_verdicts():
    said = re.findall(r"(ahead|level|behind)\sin\s(\d+)", (ROOT / "README.md").read_text())
    measured = Counter(verdict for _, _, verdict in measured_leads())
    assert {verdict: int(count) for verdict, count in said} == measured
