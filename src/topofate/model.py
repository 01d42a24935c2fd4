"""Predict six properties from a molecule's graph, each with a 95 % interval.

Chapter 52 explains and fits the model, and docs/model-card.md gives its measured errors.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from rdkit import Chem

from topofate import relations
from topofate.checks import Floats
from topofate.descriptors import Descriptors, describe_all, is_polar
from topofate.domain import why_outside
from topofate.gaussian_process import Process, Table, kernels
from topofate.molecules import as_molecule
from topofate.relations import HENRY, KOW, MELTING, PRESSURE, PROPERTIES, SOLUBILITY, SOURCES

__all__ = ["FORMAT_VERSION", "PROPERTIES", "SOURCES", "Model"]

FORMAT_VERSION = 1

#: How each kind of value is made of four hidden functions: what moves a liquid's solubility and
#: pressure alike, what moves only one or the other, and the bias of unmarked Henry's constants.
#: The third row is the second less the first, which is H = P/S.
LOADINGS = {
    SOLUBILITY: (1.0, 1.0, 0.0, 0.0),
    PRESSURE: (1.0, 0.0, 1.0, 0.0),
    HENRY: (0.0, -1.0, 1.0, 0.0),
    "unmarked": (0.0, -1.0, 1.0, 1.0),
}
#: An atom type that fewer training compounds have puts a molecule out of the domain.
FEWEST_EXAMPLES = 3

_INDICES = ("chi0v", "chi1v", "chi2v", "cri")
_BATCH = 256
_ONE = np.ones(1)
# Walden's rule is good to about a fifth.
_WALDEN_PER_K, _WALDEN_ERROR = 0.0099, 0.2
_NORMAL_QUANTILES = np.array([NormalDist().inv_cdf((i + 0.5) / 40) for i in range(40)])


def crystal_term(melting_point_c: Floats, error_k: Floats | float) -> tuple[Floats, Floats]:
    """By how many log units a solid's solubility and pressure lie below its liquid's at 25 °C.

    Walden's rule gives 0.0099 (Tm − 25 °C) for a solid, and 0 for a liquid. This returns its mean
    and variance for a melting point with a normal error, the rule's own error included.

    >>> mean, variance = crystal_term(np.array([5.0, 125.0]), 0.0)
    >>> mean.round(2).tolist(), np.sqrt(variance).round(2).tolist()
    ([0.0, 0.99], [0.0, 0.2])
    """
    draws = melting_point_c[:, None] + np.asarray(error_k)[..., None] * _NORMAL_QUANTILES
    terms = _WALDEN_PER_K * np.maximum(draws - 25, 0)
    return terms.mean(axis=1), terms.var(axis=1) + (_WALDEN_ERROR * terms.mean(axis=1)) ** 2


def noise_scale(table: Table) -> Floats:
    """Larger molecules are harder to measure: the noise's variance grows with the heavy atoms."""
    return table.row("index heavy atoms") / 10


def with_trend(found: Sequence[Floats], one: Floats, other: Floats) -> list[Floats]:
    """Put a kernel for a straight line in x before the others, given x of both sets."""
    return [1 + np.outer(one, other), *found]


@dataclass(frozen=True)
class Family:
    """The three processes of the polar compounds, or of the non-polar ones."""

    content: Mapping[str, Any]

    @cached_property
    def table(self) -> Table:
        descriptors, count = self.content["descriptors"], self.content["compounds"]
        values = np.zeros((len(descriptors), count))
        for row, (columns, found) in zip(values, descriptors.values(), strict=True):
            row[columns] = found
        return Table(np.array(list(descriptors)), values)

    @cached_property
    def familiar_atoms(self) -> frozenset[str]:
        counts = self.content["descriptors"].items()
        return frozenset(name for name, (columns, _) in counts if len(columns) >= FEWEST_EXAMPLES)

    @cached_property
    def processes(self) -> dict[str, Process]:
        among = kernels(self.table, self.table, self.content["length"])
        log_kow = np.array(self.content["log_kow"])
        flat = [np.broadcast_to(1.0, among[0].shape), *among]
        built = {}
        for name, stored in self.content["processes"].items():
            kinds = np.array(list(LOADINGS.values())) if name == "liquid" else np.ones((1, 1))
            built[name] = Process(
                loadings=kinds[stored["kinds"]],
                training_kernels=with_trend(among, log_kow, log_kow) if name == "liquid" else flat,
                **{k: np.array(stored[k]) for k in ("compounds", "values", "noise", "variances")},
            )
        return built

    def estimate(self, new: Table, melting_point_c: Floats) -> dict[str, tuple[Floats, Floats]]:
        """The value and the interval's half-width of log Kow, S, P and H."""
        kow, melting, liquid = (self.processes[name] for name in (KOW, MELTING, "liquid"))
        cross, own = kernels(new, self.table, self.content["length"]), new.own_kernels()
        flat = [np.ones_like(cross[0]), *cross]
        log_kow = kow.mean(flat, _ONE)
        kow_variance = kow.covariances(flat, [np.ones_like(log_kow), *own], _ONE[None])[:, 0, 0]

        unknown = np.isnan(melting_point_c)
        crystal, crystal_variance = crystal_term(
            np.where(unknown, melting.mean(flat, _ONE), melting_point_c),
            unknown * self.content["melting_error_k"],
        )
        sloped = with_trend(cross, log_kow, np.array(self.content["log_kow"]))
        pair = np.array([LOADINGS[SOLUBILITY], LOADINGS[PRESSURE]])
        log_s, log_p = (liquid.mean(sloped, loading) for loading in pair)
        (ss, sp), (_, pp) = liquid.covariances(sloped, [1 + log_kow**2, *own], pair).T
        found = {
            KOW: (log_kow, kow_variance),
            SOLUBILITY: (log_s - relations.LOG_LITRES_PER_M3 - crystal, ss + crystal_variance),
            PRESSURE: (log_p - crystal, pp + crystal_variance),
            HENRY: (log_p - log_s, ss + pp - 2 * sp),
        }
        noise, factor = self.content["noise"], self.content["interval_factors"]
        return {
            name: (value, factor[name] * np.sqrt(variance + noise[name] * noise_scale(new)))
            for name, (value, variance) in found.items()
        }


@dataclass(frozen=True)
class Model:
    """The fitted model. Make it with ``Model.from_dict(read_json("model"))``."""

    content: Mapping[str, Any]
    families: Mapping[str, Family]

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> "Model":
        """Take the plain data that chapter 52 saves. The heavy algebra waits for the first use."""
        if (version := content.get("format_version")) != FORMAT_VERSION:
            raise ValueError(
                f"the model's format is {version!r}, but this topofate reads {FORMAT_VERSION}; "
                "`topofate reproduce` fits it again"
            )
        return cls(content, {name: Family(part) for name, part in content["families"].items()})

    def predict(
        self, molecules: Sequence[Chem.Mol | str], known: Mapping[str, ArrayLike] | None = None
    ) -> dict[str, NDArray[Any]]:
        """Predict the properties of the pure substances as they are at 25 °C.

        Parameters
        ----------
        molecules
            SMILES, or molecules from :func:`topofate.molecules.parse_smiles`.
        known
            Values that are known already, one a molecule and NaN for none, under the names in
            :data:`PROPERTIES`. Their intervals go under ``<name>_low`` and ``<name>_high``;
            without them a value is exact. Known values are passed on, Koc and BCF follow a known
            Kow, and one of H, P and S follows from the other two. A known ``melting_point_c``
            sharpens the predicted S and P.

        Returns
        -------
        dict
            Columns for a DataFrame: chi0v, chi1v, chi2v and cri; each property with its
            ``_low``, ``_high`` and ``_source`` (one of :data:`SOURCES`, or ``known``);
            ``in_domain``, ``domain_reason`` and ``warning``. Estimates have three decimals.

        Examples
        --------
        >>> from topofate.datasets import read_json
        >>> found = Model.from_dict(read_json("model")).predict(["Ic1ccccc1", "CCCCCC"])
        >>> round(float(found["log_kow"][0])), found["in_domain"].tolist()
        (3, [True, False])
        """
        if isinstance(molecules, str | Chem.Mol):
            raise ValueError("predict takes a list of molecules, even for a single one")
        parsed = [as_molecule(molecule) for molecule in molecules]
        described = describe_all(parsed)
        reasons = [
            why_outside(molecule) or self._why_unfamiliar(found)
            for molecule, found in zip(parsed, described, strict=True)
        ]
        inside = np.array([not reason for reason in reasons], dtype=bool)
        indices = {i: np.round([found[f"index {i}"] for found in described], 6) for i in _INDICES}
        verdict = {"in_domain": inside, "domain_reason": np.array(reasons, dtype=object)}
        return indices | self.predict_described(described, known, outside=~inside) | verdict

    def predict_described(
        self,
        described: Sequence[Descriptors],
        known: Mapping[str, ArrayLike] | None = None,
        *,
        outside: NDArray[np.bool_] | bool = False,
    ) -> dict[str, NDArray[Any]]:
        """The properties and warnings of :meth:`predict`, from descriptors.

        The intervals of molecules marked as `outside` the domain are widened.
        """
        given = relations.Estimates.known(known or {}, len(described))
        polar = np.array([is_polar(found) for found in described], dtype=bool)
        predicted = {name: np.empty((2, len(polar))) for name in PROPERTIES[:4]}
        for family, members in (("polar", polar), ("non-polar", ~polar)):
            rows = np.flatnonzero(members)
            for start in range(0, len(rows), _BATCH):
                batch = rows[start : start + _BATCH]
                table = Table.of([described[row] for row in batch])
                found = self.families[family].estimate(table, given.melting_point_c[batch])
                for name, estimate in found.items():
                    predicted[name][:, batch] = estimate

        given.fill_from_henrys_law()
        extra = self.content["extra_half_width_outside"]
        for name, (value, half_width) in predicted.items():
            given.fill(name, value, np.hypot(half_width, outside * extra[name]), SOURCES[0])
        counts = {
            name: np.array([found.get(name, 0) for found in described], dtype=float)
            for name in self.content["koc"]["descriptors"]
        }
        given.fill_koc(self.content["koc"], counts, outside * extra[KOW])
        errors = self.content["bcf"]["error"]
        given.fill_bcf(self.content["bcf"], np.where(polar, errors["polar"], errors["non-polar"]))
        return given.columns()

    def complete(self, known: Mapping[str, ArrayLike]) -> dict[str, NDArray[Any]]:
        """What follows from known values without a structure. The rest is NaN, with no source.

        >>> from topofate.datasets import read_json
        >>> found = Model.from_dict(read_json("model")).complete({"log_kow": [4.0]})
        >>> found["log_bcf_l_kg"].tolist(), found["log_bcf_l_kg_source"].tolist()
        ([2.7], ['from Kow'])
        """
        given = relations.Estimates.known(known, max(map(np.size, known.values()), default=0))
        given.fill_from_henrys_law()
        given.fill_koc(self.content["koc_without_structure"], {}, 0.0)
        given.fill_bcf(self.content["bcf"], max(self.content["bcf"]["error"].values()))
        return given.columns()

    def _why_unfamiliar(self, found: Descriptors) -> str:
        family = self.families["polar" if is_polar(found) else "non-polar"]
        rare = sorted(n[5:] for n in found.keys() - family.familiar_atoms if n.startswith("atom"))
        if not rare:
            return ""
        return f"fewer than {FEWEST_EXAMPLES} like compounds have the atom type {', '.join(rare)}"
