"""Pool the measured values of the four works with those from outside."""

import numpy as np
import pandas as pd

from topofate.datasets import read_processed
from topofate.domain import compound_class
from topofate.relations import HENRY, SOLUBILITY, Z_95

_WORKS = ("iseri1986", "menemenli1987", "sacan1990", "epa1986")
_KEY = ["smiles", "property"]
_COLUMNS = ["smiles", "name", "compound_class", "property", "value", "origin", "state", "source"]
# Weaker evidence that the model may learn from, the best first. It is never scored against.
_SUPPORT = {
    "measured": "subcooled liquid",
    "estimated: extrapolated up to 50 K": "short extrapolation",
    "estimated: extrapolated up to 100 K": "long extrapolation",
    "estimated: boiling point": "boiling point",
    "unknown": "unmarked",
}


def all_values() -> pd.DataFrame:
    """Chapter 15's values, and the measured ones of the four works in the mended reading.

    The columns are smiles, name, compound_class, property, value, origin, state and source.
    Mixtures and compounds of none of the classes, such as dieldrin, are left out.
    """
    outside = read_processed("outside_measurements")
    works = pd.concat(read_processed(f"{work}_properties").assign(source=work) for work in _WORKS)
    works = works.query("reading == 'mended' and origin == 'measured'")
    works = works.dropna(subset=["smiles", "value"])
    names = read_processed("outside_compounds").set_index("smiles")
    new = works[~works["smiles"].isin(names.index)].drop_duplicates("smiles").set_index("smiles")
    names = pd.concat([names, new.assign(compound_class=new.index.map(compound_class))])
    values = pd.concat([outside, works.drop(columns="name")], ignore_index=True)
    values = values.join(names[["name", "compound_class"]], on="smiles")
    return values.loc[values["compound_class"] != "", _COLUMNS].reset_index(drop=True)


def all_measurements(values: pd.DataFrame | None = None) -> pd.DataFrame:
    """Those of :func:`all_values` that were measured on the substance as it is at 25 °C."""
    values = all_values() if values is None else values
    measured = (values["origin"] == "measured") & (values["state"] == "as is")
    return values[measured].drop(columns=["origin", "state"]).reset_index(drop=True)


def pool_measurements(values: pd.DataFrame | None = None) -> pd.DataFrame:
    """One measured value for each structure and property, with its class and provenance.

    The value is the median of the sources' medians, so that a source that lists many values has
    one vote. Compilers copy from one another, so more values do not narrow the 95 % interval:
    it is 1.96 times the standard deviation of the compound's distinct values, or that of the
    property's typical compound if that is larger. Henry's constants have a single source, so
    they borrow the typical scatter of the solubility, on which H = P/S depends.

    Returns
    -------
    DataFrame
        smiles, name, compound_class, property, value, low, high, n_values, sources, in_works
        (one of the four works gives it) and outside_value (the value without the works).
    """
    rows = all_measurements(values)
    by_source = rows.groupby([*_KEY, "source"], as_index=False)["value"].median()
    in_works = by_source["source"].isin(_WORKS)
    pool = rows.groupby(_KEY).agg(
        name=("name", "first"),
        compound_class=("compound_class", "first"),
        n_values=("value", "size"),
    )
    votes = by_source.assign(in_works=in_works, source=by_source["source"] + "; ").groupby(_KEY)
    pool["value"] = votes["value"].median()
    pool["sources"] = votes["source"].sum().str.removesuffix("; ")
    pool["in_works"] = votes["in_works"].any()
    pool["outside_value"] = by_source[~in_works].groupby(_KEY)["value"].median()

    variance = _variance(rows)
    typical = variance.groupby("property").mean()
    typical = typical.fillna({HENRY: typical.get(SOLUBILITY, np.nan)})
    half_width = Z_95 * np.sqrt(np.fmax(variance, typical.reindex(pool.index, level="property")))
    pool = pool.assign(low=pool["value"] - half_width, high=pool["value"] + half_width)
    order = ["smiles", "name", "compound_class", "property", "value", "low", "high", "n_values"]
    return pool.reset_index()[[*order, "sources", "in_works", "outside_value"]].round(4)


def training_values(values: pd.DataFrame) -> pd.DataFrame:
    """The pooled measurements and, where there is none, the best weaker evidence.

    The columns are smiles, compound_class, property, value, state, variance (of a compound's
    measurements, if it has several) and evidence: ``measured``, ``subcooled liquid``, ``short
    extrapolation``, ``long extrapolation``, ``boiling point`` or ``unmarked`` (from a compilation
    that mixes measurements with estimates).
    """
    tiers = [pool_measurements(values).assign(state="as is", evidence="measured")]
    for origin, evidence in _SUPPORT.items():
        groups = values[values["origin"] == origin].groupby([*_KEY, "state", "compound_class"])
        tiers.append(groups["value"].median().round(4).reset_index().assign(evidence=evidence))
    best = pd.concat(tiers).drop_duplicates(_KEY).sort_values(_KEY, ignore_index=True)
    best = best[["smiles", "compound_class", "property", "value", "state", "evidence"]]
    return best.join(_variance(all_measurements(values)).rename("variance"), on=_KEY)


def _variance(rows: pd.DataFrame) -> "pd.Series[float]":
    """Among the distinct values of each compound, because a copied value is no confirmation."""
    distinct = rows.round({"value": 2}).drop_duplicates([*_KEY, "value"])
    return distinct.groupby(_KEY)["value"].var()
