"""Whether one set of scores is better than another on the same rows, beyond chance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

RESAMPLES = 1000

# From the truth and the scores: the figure, given how often each row counts.
Figure = Callable[[np.ndarray, np.ndarray], Callable[[np.ndarray], float]]


def auc(truth: np.ndarray, scores: np.ndarray) -> Callable[[np.ndarray], float]:
    places = np.unique(scores, return_inverse=True)[1]

    def of(counts: np.ndarray) -> float:
        left, stayed = (np.bincount(places, counts * share) for share in (truth, 1 - truth))
        return float(left @ (stayed.cumsum() - stayed / 2) / left.sum() / stayed.sum())

    return of


def f1(truth: np.ndarray, flagged: np.ndarray) -> Callable[[np.ndarray], float]:
    return lambda counts: float(2 * counts @ (truth * flagged) / (counts @ (truth + flagged)))


def mae(truth: np.ndarray, amounts: np.ndarray) -> Callable[[np.ndarray], float]:
    return lambda counts: float(np.average(np.abs(truth - amounts), weights=counts))


@dataclass(frozen=True)
class Lead:
    """By how much Churnline is the better, with the 95% interval of that."""

    peer: float
    value: float
    low: float
    high: float

    @property
    def verdict(self) -> str:
        return verdict(self.low, self.high)


def verdict(low: float, high: float) -> str:
    return "ahead" if low > 0 else "behind" if high < 0 else "level"


def lead(
    figure: Figure,
    truth: np.ndarray,
    ours: np.ndarray,
    theirs: np.ndarray,
    published: float | None = None,
) -> Lead:
    """By a bootstrap that gives both the same rows each time.

    A published figure comes without its scores. Where it is better than that of theirs, it is the
    one to beat, and theirs only tell how far a lead moves by chance.
    """
    sign = -1 if figure is mae else 1
    own, other = figure(truth, ours), figure(truth, theirs)
    once = np.ones(len(truth))
    peer = sign * max(sign * value for value in (other(once), published) if value is not None)
    random = np.random.default_rng(1)
    draws = (
        np.bincount(random.integers(len(truth), size=len(truth)), minlength=len(truth))
        for _ in range(RESAMPLES)
    )
    leads = [sign * (own(counts) - other(counts) + other(once) - peer) for counts in draws]
    low, high = np.quantile(leads, [0.025, 0.975])
    return Lead(peer, sign * (own(once) - peer), low, high)
