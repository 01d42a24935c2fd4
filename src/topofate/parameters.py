"""Check ``-p NAME VALUE`` against the notebooks' parameters cells, before anything runs.

A parameters cell has one ``name = default  # meaning [rule]`` a line. The default gives the type,
and the rule the values that are allowed; docs/extending.md lists the rules.
"""

import ast
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from topofate.environment_files import load_environment
from topofate.molecules import parse_smiles

_RULE = re.compile(r"#.*\[([^\[\]]+)\]\s*$")
_NUMBER = r"(-?[\d.]+(?:e[-+]?\d+)?)"


@dataclass(frozen=True)
class Parameter:
    """One line of a parameters cell."""

    name: str
    default: Any
    rule: str

    def parse(self, text: str) -> Any:
        """Turn command-line text into a value of the default's type that obeys the rule."""
        try:
            return self._checked(self._typed(text))
        except ValueError as error:
            raise ValueError(f"parameter {self.name} cannot be {text!r}: {error}") from None

    def _typed(self, text: str) -> Any:
        if isinstance(self.default, str):
            return text
        if isinstance(self.default, bool):
            if text.lower() not in ("true", "false"):
                raise ValueError("it must be true or false")
            return text.lower() == "true"
        try:
            value = ast.literal_eval(text.strip())
        except (ValueError, SyntaxError, TypeError):
            value = None
        return _like(value, self.default)

    def _checked(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: self._checked(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self._checked(item) for item in value]
        return _obeying(self.rule, value)


def declared_parameters(cells: Iterable[Mapping[str, Any]]) -> dict[str, Parameter]:
    """The parameters of a notebook, by name."""
    found = {}
    for cell in cells:
        if "parameters" in cell["metadata"].get("tags", ()):
            lines = cell["source"].splitlines()
            for statement in ast.parse(cell["source"]).body:
                match statement:
                    case ast.Assign(targets=[ast.Name(id=name)], value=value):
                        # A default that spans lines has its comment on the first or last, or above.
                        first, last = statement.lineno - 1, (statement.end_lineno or 0) - 1
                        above = [line for line in lines[first - 1 : first] if line.startswith("#")]
                        rules = map(_RULE.search, [lines[last], lines[first], *above])
                        rule = next((found[1] for found in rules if found), "text")
                        found[name] = Parameter(name, ast.literal_eval(value), rule)
    return found


def _like(value: Any, example: Any) -> Any:
    """The value, if it is built like the example."""
    match example, value:
        case list() | tuple(), list() | tuple():
            return [_like(item, example[0]) if example else item for item in value]
        case dict(), dict():
            first = next(iter(example.values()), None)
            return {key: _like(item, first) if example else item for key, item in value.items()}
        case float(), int() | float() if not isinstance(value, bool) and math.isfinite(value):
            return float(value)
        case _ if type(value) is type(example) and not isinstance(value, float):
            return value
    kind = {float: "a number", int: "a whole number"}.get(type(example), f"like {example!r}")
    raise ValueError(f"it must be {kind}")


def _obeying(rule: str, value: Any) -> Any:
    if "|" in rule:
        choices = [choice.strip() for choice in rule.split("|")]
        if str(value).lower() not in map(str.lower, choices) or (
            isinstance(value, str) and value not in choices
        ):
            raise ValueError(f"it must be one of {' | '.join(choices)}")
    elif rule.startswith("SMILES"):
        _require_molecule(value, elements=rule.split()[2:])
    elif rule == "file":
        if value and not Path(value).is_file():
            raise ValueError("there is no such file")
        return str(Path(value).resolve()) if value else value  # the kernel works elsewhere
    elif rule == "environment":
        load_environment(value)
        return str(Path(value).resolve()) if Path(value).is_file() else value
    elif rule != "text" and not _in_range(rule, value):
        raise ValueError(f"it must be {'from ' * (rule[0] != 'a' and ' to ' in rule)}{rule}")
    return value


def _require_molecule(smiles: str, elements: list[str]) -> None:
    atoms = parse_smiles(smiles).GetAtoms()
    if "." in smiles:
        raise ValueError("it must be one molecule, not a salt or mixture")
    others = sorted({atom.GetSymbol() for atom in atoms} - set(elements))
    if elements and others:
        raise ValueError(f"it has {others[0]}, and the chapter covers {', '.join(elements)}")


def _in_range(rule: str, value: float) -> bool:
    if ends := re.fullmatch(f"(above )?{_NUMBER} to {_NUMBER}", rule):
        low, high = float(ends[2]), float(ends[3])
        return low <= value <= high and not (ends[1] and value == low)
    if ends := re.fullmatch(f"above {_NUMBER}", rule):
        return value > float(ends[1])
    if ends := re.fullmatch(f"{_NUMBER} or more", rule):
        return value >= float(ends[1])
    raise ValueError(f"the notebook gives it the unknown rule [{rule}]")
