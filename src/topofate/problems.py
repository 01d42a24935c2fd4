"""What screening has to say about each row."""

import numpy as np
from numpy.typing import NDArray

#: How the `problem` of a row without a result begins.
NO_RESULT = "no result: "


class Problems:
    """For rows counted from 0: faults, which leave a row without a result, and doubts."""

    def __init__(self, rows: int):
        self.failed: NDArray[np.bool_] = np.zeros(rows, dtype=bool)
        self.texts = [""] * rows

    def fault(self, row: int | np.integer, message: str) -> None:
        """Say why a row can have no result. Such a row has nothing left to doubt."""
        self.texts[row] = (f"{self.texts[row]}; " if self.failed[row] else NO_RESULT) + message
        self.failed[row] = True

    def doubt(self, row: int | np.integer, message: str) -> None:
        """Say why to doubt a row's result."""
        if not self.failed[row]:
            self.texts[row] = f"{self.texts[row]}; {message}".removeprefix("; ")

    def of(self, rows: slice) -> "Problems":
        """A copy for some of the rows, which counts them from 0."""
        part = Problems(0)
        part.failed, part.texts = self.failed[rows].copy(), self.texts[rows]
        return part

    def replace(self, rows: slice, part: "Problems") -> None:
        """Take back such a copy."""
        self.failed[rows], self.texts[rows] = part.failed, part.texts


def quoted(text: str) -> str:
    """A user's text for a message, cut short if it is long."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")
