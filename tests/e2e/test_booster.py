"""A stored booster can be used from Python, in the way that docs/reference/models.md describes."""

import json

import numpy as np
import pandas as pd
import xgboost

PIPELINE = """
name: shop
sources: {customers: {path: known.csv, score: new.csv, id: id}}
churn: {label: left}
train: {models: [{family: xgboost, grid: {totals: true}}]}
"""


def customers(count, towns, seed):
    random = np.random.default_rng(seed)
    rows = pd.DataFrame(
        {
            "id": range(count),
            "day_calls": random.poisson(4, count),
            "night_calls": random.poisson(4, count),
            "spend": random.gamma(2, 30, count).round(2),
            "plan": random.choice(["basic", "plus", None], count),
            "town": random.choice([f"town {number}" for number in range(towns)], count),
        }
    )
    effect = (rows.day_calls + rows.night_calls) / 2 - rows.spend / 50 + (rows.plan == "basic")
    rows["left"] = effect + rows.town.str.len() + random.logistic(size=count) > 11
    rows["spend"] = rows.spend.mask(rows.id % 9 == 0)
    return rows


def encoded(term, inputs, rows):
    source = inputs[term["input"]]
    if source["parts"]:
        return sum(rows[inputs[part]["info"]["name"]] for part in source["parts"])
    values = rows[source["info"]["name"]]
    if term["kind"] == "raw":
        return values
    if term["kind"] == "missing":
        return values.isna()
    if term["kind"] == "level":
        return values == source["levels"][term["level"]]
    missing, other, *means = term["means"]
    by_level = dict(zip(source["levels"], means, strict=True))
    return values.map(by_level).fillna(other).mask(values.isna(), missing)


def test_python_gives_the_same_predictions_and_reasons(churnline):
    folder = churnline.folder
    new = customers(200, towns=25, seed=2)
    new.to_csv(folder / "new.csv", index=False)
    customers(1500, towns=20, seed=1).to_csv(folder / "known.csv", index=False)
    (folder / "shop.yaml").write_text(PIPELINE)
    churnline("run", "shop.yaml")
    scores = churnline.export("shop.yaml").astype({"entity_id": int}).sort_values("entity_id")

    stored = folder / "lake/shop/models" / scores.model_id.iloc[0]
    model = json.loads((stored / "model.json").read_text())
    (member,) = model["members"]
    inputs, terms = model["inputs"]["all"], member["encoder"]["terms"]
    matrix = xgboost.DMatrix(np.column_stack([encoded(term, inputs, new) for term in terms]))
    booster = xgboost.Booster(model_file=stored / member["booster"])

    assert {term["kind"] for term in terms} == {"raw", "missing", "level", "level_mean"}
    calibration = model["outcome"]["calibration"]
    log_odds = np.log(scores.prediction / (1 - scores.prediction))
    raw = (log_odds - calibration["intercept"]) / calibration["slope"]
    np.testing.assert_allclose(booster.predict(matrix, output_margin=True), raw, atol=1e-5)

    names = [inputs[term["input"]]["info"]["description"] for term in terms]
    shap = pd.DataFrame(booster.predict(matrix, pred_contribs=True)[:, :-1].T).groupby(names).sum()
    # The share of the total of the calls goes to its parts, so judge the rows that others lead.
    calls = shap.index.str.contains("calls")
    others = shap[~calls].abs()
    led = (others.max() > shap[calls].abs().sum()).to_numpy()
    assert led.sum() > 30
    assert list(others.idxmax()[led]) == list(scores.reason_1.str.split(" is ").str[0][led])
