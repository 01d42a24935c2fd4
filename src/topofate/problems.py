"""What screening has to say about each row."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

#: How the `problem` of a row without a result begins.
NO_RESULT = "no result: "


class Problems:
    """For rows counted from 0: faults, which leave a row without a result, and doubts."""

    def __init__(self, rows: int):
        self.failed: NDArray[np.bool_] = np.zeros(rows, dtype=bool)
        self._faults: dict[int, list[str]] = defaultdict(list)
        self._doubts: dict[int, list[str]] = defaultdict(list)

    def fault(self, row: int | np.integer, message: str) -> None:
        """Say why a row can have no result."""
        self.failed[row] = True
        self._faults[int(row)].append(message)

    def doubt(self, row: int | np.integer, message: str) -> None:
        """Say why to doubt a row's result."""
        self._doubts[int(row)].append(message)

    def column(self) -> list[str]:
        """The text for each row. A row without a result has nothing to doubt."""
        return [
            NO_RESULT + "; ".join(self._faults[row])
            if failed
            else "; ".join(self._doubts.get(row, ()))
            for row, failed in enumerate(self.failed)
        ]


def quoted(text: str) -> str:
    """A user's text for a message, cut short if it is long."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")
