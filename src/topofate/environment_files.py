"""Read a user's environment from a TOML file. The format is in docs/fate-models.md."""

import difflib
import tomllib
from collections.abc import Collection
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from topofate.environments import EQC, UNIT_WORLD, Environment

BUILT_IN = {"eqc": EQC, "unit-world": UNIT_WORLD}

_FORMAT_VERSION = 1
_PARTS = ("koc_from_kow", "bcf_from_kow", "transport")
_COMPARTMENT_KEYS = ("volume_m3", "density_kg_m3", "organic_carbon_fraction")


def load_environment(name_or_path: str | Path) -> Environment:
    """Get a built-in environment (``eqc`` or ``unit-world``), or read one from a TOML file.

    They are the standard region of Mackay et al. (1996) and the world of İşeri (1986). A file
    names a built-in ``base`` (``eqc`` by default) and the values that differ from it. Keys carry
    their units, such as ``volume_m3``; docs/fate-models.md lists them.

    Raises
    ------
    ValueError
        For an unknown key or an impossible value. The message names the file and the key.

    Examples
    --------
    >>> load_environment("unit-world")["water"].volume_m3
    7000000.0
    """
    if isinstance(name_or_path, str) and (built_in := _built_in(name_or_path)):
        return built_in
    path = Path(name_or_path)
    if not path.is_file():
        raise ValueError(f"environment {str(path)!r} is no file, nor one of {', '.join(BUILT_IN)}")
    content = path.read_bytes()
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        # Keys and numbers are ASCII, so bytes of another code page can only be in a comment.
        text = content.decode(encoding, errors="replace")
        return _from_settings(tomllib.loads("\n".join(text.splitlines())))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _built_in(name: str) -> Environment | None:
    return BUILT_IN.get(name.lower().replace("_", "-").replace(" ", "-"))


def _from_settings(settings: dict[str, Any]) -> Environment:
    if (version := settings.pop("format_version", _FORMAT_VERSION)) != _FORMAT_VERSION:
        raise ValueError(f"format_version is {version!r}, but this release reads {_FORMAT_VERSION}")
    base = settings.pop("base", "eqc")
    if (world := _built_in(str(base))) is None:
        raise ValueError(f"base is {base!r}, but must be one of {', '.join(BUILT_IN)}")
    _require_known(settings, ("base", "format_version", "temperature_k", *_PARTS, *world.names))
    for key, value in settings.items():
        if key == "temperature_k":
            world = replace(world, **_numbers({key: value}, (key,)))
        elif not isinstance(value, dict):
            raise ValueError(f"{key} must be a section, written [{key}]")
        elif key in _PARTS:
            part = getattr(world, key)
            changes = _numbers(value, [item.name for item in fields(part)], f" in [{key}]")
            world = replace(world, **{key: replace(part, **changes)})
        else:
            world = world.with_compartment(
                key, **_numbers(value, _COMPARTMENT_KEYS, f" in [{key}]")
            )
    return world


def _numbers(table: dict[str, Any], known: Collection[str], where: str = "") -> dict[str, Any]:
    _require_known(table, known, where)
    for key, value in table.items():
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise ValueError(f"{key}{where} is {value!r}, but must be a number")
    return table


def _require_known(table: dict[str, Any], known: Collection[str], where: str = "") -> None:
    for key in table:
        if key not in known:
            nearest = difflib.get_close_matches(key, known, n=1)
            hint = f"did you mean {nearest[0]}?" if nearest else f"use {', '.join(known)}"
            raise ValueError(f"unknown key {key!r}{where}; {hint}")
