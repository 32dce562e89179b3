"""Models as a practised person makes them in Python. The held-out rows pick the best of them."""

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from xgboost import XGBClassifier, XGBRegressor

MOST_LEVELS = 30


def numbers(train: pd.DataFrame, test: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """A category becomes indicators or, with many levels, how common its level is."""
    both = pd.concat([train, test[train.columns]], ignore_index=True)
    for name in both.select_dtypes(exclude=["number", "bool"]):
        if train[name].nunique() > MOST_LEVELS:
            both[name] = both[name].map(train[name].value_counts()).astype(float)
    values = pd.get_dummies(both).astype(float).fillna(-1).to_numpy()
    return values[: len(train)], values[len(train) :]


def risks(train: pd.DataFrame, churned: pd.Series, test: pd.DataFrame) -> list[pd.Series]:
    known, unknown = numbers(train, test)
    models = [
        make_pipeline(
            FunctionTransformer(np.arcsinh), StandardScaler(), LogisticRegression(max_iter=1000)
        ),
        XGBClassifier(n_estimators=300, max_depth=4, learning_rate=0.03, subsample=0.8),
        XGBClassifier(
            n_estimators=500, max_depth=5, learning_rate=0.02, subsample=0.8, colsample_bytree=0.6
        ),
    ]
    return [
        pd.Series(model.fit(known, churned).predict_proba(unknown)[:, 1], index=test.index)
        for model in models
    ]


def amounts(train: pd.DataFrame, target: pd.Series, test: pd.DataFrame) -> list[pd.Series]:
    """By trees on the logarithm of the shifted amount, and on its square root."""
    known, unknown = numbers(train, test)

    def predicted(scaled: pd.Series) -> pd.Series:
        trees = XGBRegressor(
            n_estimators=600,
            max_depth=5,
            learning_rate=0.025,
            min_child_weight=10,
            subsample=0.8,
            colsample_bytree=0.5,
        )
        return pd.Series(trees.fit(known, scaled).predict(unknown), index=test.index)

    return [np.exp(predicted(np.log(target + 200))) - 200, predicted(np.sqrt(target)) ** 2]


def best_ranking(candidates: list[pd.Series], truth: pd.Series) -> pd.Series:
    return max(candidates, key=lambda scores: roc_auc_score(truth, scores.loc[truth.index]))


def least_error(candidates: list[pd.Series], truth: pd.Series) -> pd.Series:
    return min(candidates, key=lambda scores: (scores - truth).abs().mean())
