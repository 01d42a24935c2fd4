"""From a molecule's graph to its properties to its fate in the environment.

The names in ``topofate.__all__`` are the public interface, and later releases keep them working.
The modules behind them serve the notebooks.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from topofate.characteristic_roots import exact_cri
    from topofate.connectivity import valence_chi
    from topofate.environment_files import load_environment
    from topofate.environments import Environment
    from topofate.fugacity import level1
    from topofate.screening import screen
    from topofate.sediment_benchmarks import pah_toxic_units
    from topofate.steady_state import level2, level3

__all__ = [
    "Environment",
    "exact_cri",
    "level1",
    "level2",
    "level3",
    "load_environment",
    "pah_toxic_units",
    "screen",
    "valence_chi",
]

_MODULES = {
    "Environment": "environments",
    "exact_cri": "characteristic_roots",
    "level1": "fugacity",
    "level2": "steady_state",
    "level3": "steady_state",
    "load_environment": "environment_files",
    "pah_toxic_units": "sediment_benchmarks",
    "screen": "screening",
    "valence_chi": "connectivity",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command and each notebook load only what they need.
    if name not in _MODULES:
        raise AttributeError(f"module 'topofate' has no attribute {name!r}")
    return getattr(import_module(f"topofate.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
