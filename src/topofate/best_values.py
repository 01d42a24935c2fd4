"""The best value of each property: the user's, or else a measured one, or else a prediction."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from topofate import paths
from topofate.checks import Floats
from topofate.datasets import read_json, read_processed
from topofate.model import Model
from topofate.structures import Identity
from topofate.user_columns import ENDS, INDICES, MELTING_POINT, PROPERTIES

USER, MEASURED = "user", "measured"

_RANGED = [name + end for name in PROPERTIES for end in ENDS]

Columns = dict[str, NDArray[Any]]


def best_values(
    identities: Sequence[Identity], given: Mapping[str, Floats], predict_only: bool
) -> Columns:
    """Each property with its interval and source, the indices, and the model's verdicts.

    A user's value is taken as exact. The model fills the gaps with the better values in hand:
    Kow sets Koc and BCF, and a melting point sharpens a solid's solubility and pressure.
    """
    files = [paths.processed_file(name) for name in ("model.json", "measurements.csv")]
    model, ours = _read(tuple((file, file.stat().st_mtime_ns) for file in files))
    measured = (ours[:0] if predict_only else ours).reindex([i.smiles for i in identities])
    known = {}
    for name, held in measured.items():
        theirs = given[name.removesuffix("_low").removesuffix("_high")]
        known[name] = np.where(np.isnan(theirs), held.to_numpy(dtype=float), theirs)

    words = [*(f"{name}_source" for name in PROPERTIES), "domain_reason", "warning"]
    best: Columns = {name: np.full(len(measured), np.nan) for name in (*INDICES, *_RANGED)}
    best |= {name: np.full(len(measured), "", dtype=object) for name in words}
    best["in_domain"] = np.zeros(len(measured), dtype=bool)

    def fill(rows: NDArray[np.bool_], found: Columns) -> None:
        for name in best.keys() & found.keys():
            best[name][rows] = found[name]

    drawn = np.array([identity.molecule is not None for identity in identities], dtype=bool)
    if drawn.any():
        molecules = [identity.molecule for identity in compress(identities, drawn)]
        fill(drawn, model.predict(molecules, {k: v[drawn] for k, v in known.items()}))
    fill(~drawn, model.complete({k: v[~drawn] for k, v in known.items()}))

    for name in PROPERTIES:
        best[f"{name}_source"][~np.isnan(known[name])] = MEASURED
        best[f"{name}_source"][~np.isnan(given[name])] = USER
    return best


@lru_cache(maxsize=1)
def _read(_versions: object) -> tuple[Model, pd.DataFrame]:
    """The model and our measurements, with a row a structure. Kept until the files change."""
    ends = dict(zip(("value", "low", "high"), ENDS, strict=True))
    pooled = read_processed("measurements", usecols=["smiles", "property", *ends])
    measured = pooled.pivot(index="smiles", columns="property").round(3)
    measured.columns = [name + ends[end] for end, name in measured.columns]
    return Model.from_dict(read_json("model")), measured.reindex(columns=[*_RANGED, MELTING_POINT])
