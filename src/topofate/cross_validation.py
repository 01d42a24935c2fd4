"""Test the model on structures that it has never seen."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import bdtr

from topofate.descriptors import Descriptors
from topofate.model import PROPERTIES, Model
from topofate.training import fit_model


def assign_folds(smiles: ArrayLike, folds: int, seed: int) -> "pd.Series[int]":
    """Deal the distinct structures at random into folds of equal size."""
    structures = np.unique(np.asarray(smiles, dtype=str))
    return pd.Series(np.random.default_rng(seed).permutation(len(structures)) % folds, structures)


def cross_validate(
    values: pd.DataFrame,
    described: Mapping[str, Descriptors],
    bcf: Mapping[str, Any],
    fold_of: "pd.Series[int]",
) -> pd.DataFrame:
    """Predict each value by a model fitted, from the start, without any value of its structure.

    Returns the rows of the six properties with their fold, ``predicted``, ``low`` and ``high``.
    No interval is widened for being out of the domain.
    """
    values = values.assign(fold=values["smiles"].map(fold_of))
    results = []
    for fold, held in values[values["property"].isin(PROPERTIES)].groupby("fold"):
        model = Model.from_dict(fit_model(values[values["fold"] != fold], described, bcf))
        results.append(predict_rows(model, held, described))
    return pd.concat(results).sort_index()


def predict_rows(
    model: Model, rows: pd.DataFrame, described: Mapping[str, Descriptors]
) -> pd.DataFrame:
    """Add ``predicted``, ``low`` and ``high`` to rows of smiles and property."""
    position, structures = pd.factorize(rows["smiles"])
    found = model.predict_described([described[smiles] for smiles in structures])
    wanted = list(zip(rows["property"], position, strict=True))
    ends = {"predicted": "", "low": "_low", "high": "_high"}
    return rows.assign(**{c: [found[name + e][i] for name, i in wanted] for c, e in ends.items()})


def score(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The errors of predicted rows in log units, and how many values their intervals hold.

    ``consistent`` says whether that number is plausible for 95 % intervals: whether it lies in
    neither 2.5 % tail of the binomial distribution.
    """
    error = rows["predicted"] - rows["value"]
    groups = rows.assign(
        error=error,
        size=error.abs(),
        square=error**2,
        half_width=(rows["high"] - rows["low"]) / 2,
        inside=rows["value"].between(rows["low"], rows["high"]),
    ).groupby(by, observed=True)
    n, inside = groups.size(), groups["inside"].sum()
    too_few, too_many = bdtr(inside, n, 0.95) < 0.025, bdtr(n - inside, n, 0.05) < 0.025
    columns = {
        "n": n,
        "rmse": np.sqrt(groups["square"].mean()),
        "median_error": groups["size"].median(),
        "bias": groups["error"].mean(),
        "half_width": groups["half_width"].mean(),
        "inside": inside,
        "coverage": inside / n,
        "consistent": ~(too_few | too_many),
    }
    return pd.DataFrame(columns)
