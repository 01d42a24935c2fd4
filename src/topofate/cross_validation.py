"""Test the model on structures that it has never seen."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import binom

from topofate.descriptors import Descriptors
from topofate.model import Model


def assign_folds(smiles: ArrayLike, folds: int, seed: int) -> "pd.Series[int]":
    """Deal the distinct structures at random into folds of equal size.

    >>> sorted(assign_folds(["C", "CC", "C", "CCC", "CCCC"], folds=2, seed=0))
    [0, 0, 1, 1]
    """
    structures = np.unique(np.asarray(smiles, dtype=str))
    return pd.Series(np.random.default_rng(seed).permutation(len(structures)) % folds, structures)


def predict_rows(
    model: Model, rows: pd.DataFrame, described: Mapping[str, Descriptors]
) -> pd.DataFrame:
    """Add ``predicted``, ``low`` and ``high`` to rows of smiles and property.

    No interval is widened for being out of the domain.
    """
    position, structures = pd.factorize(rows["smiles"])
    found = model.predict_described([described[smiles] for smiles in structures])
    wanted = list(zip(rows["property"], position, strict=True))
    ends = {"predicted": "", "low": "_low", "high": "_high"}
    return rows.assign(**{c: [found[name + e][i] for name, i in wanted] for c, e in ends.items()})


def score(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The errors of predicted rows in log units, and how many values their intervals hold.

    True 95 % intervals would hold between ``fewest`` and ``most`` of the n values, 19 times in 20
    or more (binomial distribution). ``consistent`` says whether these do.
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
    fewest, most = (ends.astype(int) for ends in binom.interval(0.95, n, 0.95))
    columns = {
        "n": n,
        "rmse": np.sqrt(groups["square"].mean()),
        "median_error": groups["size"].median(),
        "bias": groups["error"].mean(),
        "half_width": groups["half_width"].mean(),
        "inside": inside,
        "fewest": fewest,
        "most": most,
        "coverage": inside / n,
        "consistent": inside.between(fewest, most),
    }
    return pd.DataFrame(columns)
