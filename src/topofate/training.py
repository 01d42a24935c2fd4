"""Fit the model that :mod:`topofate.model` applies."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

from topofate.checks import Floats
from topofate.descriptors import Descriptors, is_polar
from topofate.gaussian_process import Table, distances, kernels, select
from topofate.model import FORMAT_VERSION, LOADINGS, crystal_term, noise_scale, with_trend
from topofate.regression import fit_linear
from topofate.relations import (
    HENRY,
    KOC,
    KOW,
    LOG_LITRES_PER_M3,
    MELTING,
    PRESSURE,
    PROPERTIES,
    SOLUBILITY,
    Z_95,
)
from topofate.tuning import Tuned, tune

#: What the line for Koc may use besides Kow. The least leave-one-out error decides.
KOC_CANDIDATES = ((), ("index halogens",), ("atom c-fused",))


def fit_model(
    values: pd.DataFrame, described: Mapping[str, Descriptors], bcf: Mapping[str, Any]
) -> dict[str, Any]:
    """Fit the model, choosing all its variances, interval factors and the form of Koc's line.

    Parameters
    ----------
    values
        Rows as :func:`topofate.measurements.training_values` gives them.
    described
        The descriptors of each SMILES.
    bcf
        The ``intercept`` and ``slope`` of the line for BCF, and its ``error`` by family.

    Returns
    -------
    dict
        Rounded plain data for :meth:`topofate.model.Model.from_dict`.
    """
    polar = np.array([is_polar(described[smiles]) for smiles in values["smiles"]])
    fitted = values["property"].isin([*PROPERTIES[:4], MELTING])
    log_kow = values[values["property"] == KOW].set_index("smiles")["value"].rename(KOW)
    sorbed = values[values["property"] == KOC].join(log_kow, on="smiles", how="inner")
    lines = [_fit_koc(sorbed, described, names) for names in KOC_CANDIDATES]
    return {
        "format_version": FORMAT_VERSION,
        "bcf": dict(bcf),
        "koc": min(lines, key=lambda line: line["leave_one_out_error"]),
        "koc_without_structure": lines[0],
        "extra_half_width_outside": dict.fromkeys(PROPERTIES[:4], 0.0),
        "families": {
            family: _fit_family(values[fitted & members], described)
            for family, members in (("non-polar", ~polar), ("polar", polar))
            if members.any()
        },
    }


def _fit_family(values: pd.DataFrame, described: Mapping[str, Descriptors]) -> dict[str, Any]:
    """Fit Kow, then the melting point, then the liquid's S, P and H, which use both."""
    column, structures = pd.factorize(values["smiles"], sort=True)
    values = values.assign(column=column)
    exact = Table.of([described[smiles] for smiles in structures])
    table = Table(exact.names, exact.values.round(4))
    sample = Table(table.names, table.values[:, ::4])
    length = _digits(np.median(distances(sample, sample)), 3)
    among, scale = kernels(table, table, length), noise_scale(table)
    flat = [np.broadcast_to(1.0, among[0].shape), *among]

    kow = values[values["property"] == KOW]
    at = kow["column"].to_numpy()
    kow_fit, log_kow = _fit_single(flat, at, kow["value"].to_numpy(), scale[at], rounds=1)
    log_kow = log_kow.round(3)
    errors, variances = kow_fit.left_out(at)
    noise = {KOW: kow_fit.levels[0]}
    factors = {KOW: _interval_factor(errors, variances + noise[KOW] * scale[at])}

    melting = values[values["property"] == MELTING]
    at, measured_c = melting["column"].to_numpy(), melting["value"].to_numpy()
    melting_fit, unseen_c = _fit_single(flat, at, measured_c, np.ones(len(at)), rounds=0)
    errors, _ = melting_fit.left_out(at)
    melting_error_k = np.sqrt(np.mean(errors**2))
    unseen_c[at] = measured_c - errors
    # The crystal term's mean and variance, from the predicted melting point and from the best.
    unseen = np.array(crystal_term(unseen_c, melting_error_k))
    best = unseen.copy()
    best[:, at] = crystal_term(measured_c, 0.0)

    rows = values[values["property"].isin(LOADINGS)]
    at, name = rows["column"].to_numpy(), rows["property"]
    has_crystal = ((name != HENRY) & (rows["state"] == "as is")).to_numpy()
    best, unseen = best[:, at] * has_crystal, unseen[:, at] * has_crystal
    liquid = (rows["value"] + LOG_LITRES_PER_M3 * (name == SOLUBILITY)).to_numpy() + best[0]
    kinds = name.mask(rows["evidence"] == "unmarked", "unmarked").map(list(LOADINGS).index)
    group, groups = pd.factorize(name + ", " + rows["evidence"], sort=True)
    liquid_fit = tune(
        select(with_trend(among, log_kow, log_kow), at),
        np.array(list(LOADINGS.values()))[kinds],
        liquid,
        np.eye(len(groups))[group] * scale[at, None],
        fixed_noise=best[1],
        rounds_on_all=3,  # its values are of many kinds, and some kinds are few
    )
    # Judge the intervals as a new molecule meets them: with its melting point predicted too.
    errors, variances = liquid_fit.left_out(at)
    errors += unseen[0] - best[0]
    variances += unseen[1] + liquid_fit.levels[group] * scale[at]
    for measured in (SOLUBILITY, PRESSURE, HENRY):
        index = groups.get_loc(f"{measured}, measured")
        noise[measured] = liquid_fit.levels[index]
        factors[measured] = _interval_factor(errors[group == index], variances[group == index])

    return {
        "compounds": len(structures),
        "length": length,
        "melting_error_k": _digits(melting_error_k, 3),
        "noise": {name: _digits(level, 3) for name, level in noise.items()},
        "noise_by_evidence": dict(zip(groups, _digits(liquid_fit.levels, 3), strict=True)),
        "interval_factors": factors,
        "descriptors": {
            str(name): [np.flatnonzero(row).tolist(), _compact(row[row != 0])]
            for name, row in zip(table.names, table.values, strict=True)
        },
        "log_kow": log_kow.tolist(),
        "processes": {
            KOW: _store(kow_fit, kow["column"], [0] * len(kow), kow["value"]),
            MELTING: _store(melting_fit, melting["column"], [0] * len(melting), measured_c),
            "liquid": _store(liquid_fit, at, kinds, liquid),
        },
    }


def _fit_single(
    among: Sequence[Floats], at: NDArray[np.intp], values: Floats, scale: Floats, rounds: int
) -> tuple[Tuned, Floats]:
    """Tune the process of one property, and predict it for every molecule of the table."""
    fit = tune(
        select(among, at), np.ones((len(at), 1)), values, scale[:, None], rounds_on_all=rounds
    )
    weights = np.bincount(at, fit.weights, len(among[0]))
    return fit, fit.variances[:, 0] @ np.array([kernel @ weights for kernel in among])


def _interval_factor(errors: Floats, variances: Floats) -> float:
    """The multiple of the standard deviation that holds 95 % of the errors, and at least 1.96."""
    share = min(1.0, 0.95 * (1 + 1 / len(errors)))
    return round(max(Z_95, float(np.quantile(np.abs(errors) / np.sqrt(variances), share))), 2)


def _fit_koc(
    sorbed: pd.DataFrame, described: Mapping[str, Descriptors], names: Sequence[str]
) -> dict[str, Any]:
    """Least squares. No interval may be narrower than the scatter between laboratories."""
    counts = [[described[smiles].get(name, 0) for smiles in sorbed["smiles"]] for name in names]
    fit = fit_linear(np.transpose([sorbed[KOW], *counts]), sorbed["value"])
    return {
        "descriptors": list(names),
        "compounds": fit.n,
        "coefficients": _digits(fit.ols.params),
        "standard_error": _digits(np.fmax(fit.standard_error, sorbed["variance"].mean() ** 0.5)),
        "leave_one_out_error": _digits(fit.loo_rmse),
        "inverse_moments": _digits(fit.ols.normalized_cov_params, 6),
        "t_95": _digits(stdtrit(fit.ols.df_resid, 0.975)),
    }


def _store(fit: Tuned, compounds: ArrayLike, kinds: ArrayLike, values: ArrayLike) -> dict[str, Any]:
    return {
        "variances": _digits(fit.variances, 3),
        "compounds": np.asarray(compounds).tolist(),
        "kinds": np.asarray(kinds).tolist(),
        "values": (np.round(np.asarray(values), 4) + 0.0).tolist(),
        "noise": _digits(fit.noise, 3),
    }


def _digits(values: ArrayLike, digits: int = 4) -> Any:
    """Numbers or nested lists of them, rounded to significant digits."""
    array = np.asarray(values)
    rounded = [float(f"{value:.{digits}g}") for value in array.ravel().tolist()]
    return np.reshape(rounded, array.shape).tolist()


def _compact(values: Floats) -> Any:
    return (values.astype(int) if (values == values.round()).all() else values).tolist()
