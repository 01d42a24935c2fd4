"""How a notebook saves its results: under the number that they have in the original work."""

import base64
import io
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from topofate import checks, comparison, paths, plots

WORKS = {
    "iseri1986": "İşeri (1986)",
    "menemenli1987": "Menemenli (1987)",
    "sacan1990": "Saçan (1990)",
    "epa1986": "Kadeg et al. (1986)",
}

# Dates and versions are left out, so that the same figure has the same bytes.
_FIGURE_METADATA: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None, "Creator": None},
}
_SCREEN_DPI = 100


def exhibit_label(name: str) -> str:
    """An exhibit's name as a reader would say it: ``table-iv.3`` is "Table IV.3"."""
    kind, _, number = name.partition("-")
    first, *rest = number.split("-")
    return " ".join([kind.capitalize(), first if first == "unnumbered" else first.upper(), *rest])


class Chapter:
    """One notebook's pen: it saves figures, tables and data, and compares them with the print.

    Under ``topofate reproduce`` every call is also recorded, and the ledgers in
    ``data/processed/`` are made from those records. A notebook that is run by itself writes to
    ``build/interactive/``.

    Parameters
    ----------
    source
        The work that the chapter rebuilds, or ``"topofate"`` for new work.
    reading
        ``"printed"`` or ``"mended"``: the reading that the exhibits show.
    figure_format
        ``"png"``, ``"pdf"`` or ``"svg"``.
    """

    def __init__(self, source: str, *, reading: str = "printed", figure_format: str = "png"):
        self.source = _one_of("source", source, (*WORKS, "topofate"))
        self.reading = _one_of("reading", reading, ("printed", "mended"))
        self.figure_format = _one_of("figure_format", figure_format, tuple(_FIGURE_METADATA))
        self._compared: dict[tuple[str, str], str] = {}
        self._relative: dict[str, float] = {}
        plots.use_style()

    def shown(self, tidy: pd.DataFrame) -> pd.DataFrame:
        """The rows of the chosen reading."""
        return tidy[tidy["reading"] == self.reading].drop(columns="reading")

    def figure(
        self,
        name: str,
        figure: Figure,
        title: str,
        *,
        note: str = "",
        status: str = "computed",
        show: bool = True,
    ) -> None:
        """Save one of the work's figures, and show it with its caption."""
        path = Path("figures", self.source, f"{name}.{self.figure_format}")
        label = f"{WORKS[self.source]}, {exhibit_label(name)}"
        self._save_figure(path, figure, f"**{label}.** {_sentence(title)} {note}", title, show)
        self._exhibit(name, "figure", title, status, path, note)

    def own_figure(self, name: str, figure: Figure, caption: str, *, show: bool = True) -> None:
        """Save a figure that the works do not have."""
        path = Path("figures", "topofate", f"{name}.{self.figure_format}")
        self._save_figure(path, figure, _sentence(caption), caption, show)

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        title: str,
        *,
        note: str = "",
        status: str = "computed",
    ) -> pd.DataFrame:
        """Save one of the work's tables in the chosen reading, and return those rows."""
        frame = self.shown(frame) if "reading" in frame else frame
        path = paths.PROCESSED / "tables" / self.source / f"{name}.csv"
        _write_csv(path, frame)
        kind = {"table": "table", "figure": "figure"}.get(name.split("-")[0], "listing")
        self._exhibit(name, kind, title, status, path, note)
        return frame

    def own_table(self, name: str, frame: pd.DataFrame) -> None:
        """Save a table that the works do not have."""
        _write_csv(paths.PROCESSED / "tables" / "topofate" / f"{name}.csv", frame)

    def listing(
        self, name: str, text: str, title: str, *, note: str = "", status: str = "computed"
    ) -> None:
        """Save an exhibit that is running text, such as a list of matrices."""
        path = paths.PROCESSED / "tables" / self.source / f"{name}.txt"
        _write(path, (text.rstrip() + "\n").encode())
        self._exhibit(name, "listing", title, status, path, note)

    def superseded(self, name: str, title: str, *, module: str, note: str) -> None:
        """Record a program whose job a module of the helper does."""
        if not Path(__file__).with_name(f"{module}.py").is_file():
            raise ValueError(f"{name}: topofate has no module {module!r}")
        path = Path("src", "topofate", f"{module}.py")
        self._exhibit(name, "program", title, "superseded", path, note)

    def lost(self, name: str, title: str, *, note: str) -> None:
        """Record an exhibit that cannot be rebuilt, with what is missing."""
        self._exhibit(name, name.split("-")[0], title, "lost", None, note)

    def save_data(self, name: str, frame: pd.DataFrame) -> None:
        """Save tidy data for later stages, which get it from ``read_processed(name)``."""
        _write_csv(paths.PROCESSED / f"{name}.csv", frame)

    def save_json(self, name: str, content: Any) -> None:
        """Save plain data for ``read_json(name)``."""
        text = json.dumps(content, ensure_ascii=False, allow_nan=False)
        _write(paths.PROCESSED / f"{name}.json", (text + "\n").encode())

    def compare(
        self,
        name: str,
        printed: comparison.Table,
        recomputed: comparison.Table,
        *,
        relative: float = 0,
        reason: str = "",
        exact: bool = False,
        explain: Mapping[str, comparison.Table] | None = None,
        causes: Mapping[str, str] | None = None,
    ) -> pd.DataFrame:
        """Compare an exhibit with the print, as :func:`topofate.comparison.compare` does.

        A relative tolerance needs its `reason`, and holds for the whole exhibit.
        """
        if relative and not reason:
            raise ValueError(f"{name}: a relative tolerance needs a reason")
        if not exact and self._relative.setdefault(name, relative) != relative:
            raise ValueError(f"{name}: an exhibit has one tolerance, already set otherwise")
        rows = comparison.compare(
            printed, recomputed, relative=relative, exact=exact, explain=explain, causes=causes
        )
        kinds = rows["cause"].str.partition(":")[0].replace("", "agrees") if len(rows) else []
        self._compared.update(zip(((name, item) for item in rows["item"]), kinds, strict=True))
        exhibit = f"{self.source}-{name}"
        _record("comparison", *rows.assign(exhibit=exhibit).to_dict("records"))
        if relative:
            remark = f"Compared within {100 * relative:g} % or one last digit: {_sentence(reason)}"
            _record("remarks", {"id": exhibit, "remark": remark})
        return rows

    def agreement(self) -> pd.DataFrame:
        """For each exhibit compared so far: the numbers that agree, and the causes of the rest."""
        labels = pd.Series([exhibit_label(name) for name, _ in self._compared], name="exhibit")
        counts = pd.crosstab(labels, pd.Series(list(self._compared.values())))
        counts = counts.reindex(labels.unique()).rename_axis(index="exhibit", columns=None)
        counts.insert(0, "compared", counts.sum(axis=1))
        return counts

    def slip(self, slip: str, result: str, *, as_printed: float, mended: float) -> None:
        """Record what mending a slip does to one result, for the reproduction report."""
        checks.positive(f"{result}, as printed and mended,", [as_printed, mended])
        values = {"as_printed": float(as_printed), "mended": float(mended)}
        _record("slips", {"source": self.source, "slip": slip, "result": result, **values})

    def claim(self, claim: str, verdict: str, evidence: str) -> None:
        """Record whether a conclusion of the work ``stands``, ``partly`` stands or ``falls``."""
        _one_of("verdict", verdict, ("stands", "partly", "falls"))
        row = {"source": self.source, "claim": claim, "verdict": verdict, "evidence": evidence}
        _record("claims", row)

    def _exhibit(
        self, name: str, kind: str, title: str, status: str, path: Path | None, note: str
    ) -> None:
        _one_of("status", status, ("computed", "transcribed", "redrawn", "superseded", "lost"))
        row = {"id": f"{self.source}-{name}", "kind": kind, "title": title, "status": status}
        _record("exhibits", row | {"path": path.as_posix() if path else "", "note": note})

    def _save_figure(self, path: Path, figure: Figure, caption: str, alt: str, show: bool) -> None:
        image = _render(figure, self.figure_format)
        _write(path, image)
        if show:
            # The saved bytes are shown, so that the figure is drawn only once.
            png = image if self.figure_format == "png" else _render(figure, "png")
            picture = {"image/png": base64.b64encode(png).decode(), "text/plain": f"<{path.stem}>"}
            size = {"width": round(figure.get_figwidth() * _SCREEN_DPI), "alt": alt}
            display(picture, raw=True, metadata={"image/png": size})  # type: ignore[no-untyped-call]
            display({"text/markdown": caption.strip()}, raw=True)  # type: ignore[no-untyped-call]
        plt.close(figure)


def _one_of(name: str, value: str, choices: tuple[str, ...]) -> str:
    if value not in choices:
        raise ValueError(f"{name} is {value!r}, but must be one of {', '.join(choices)}")
    return value


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?")) else f"{text}."


def _render(figure: Figure, figure_format: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=figure_format, metadata=_FIGURE_METADATA[figure_format])
    return buffer.getvalue()


def _write_csv(path: Path, frame: pd.DataFrame) -> None:
    if frame.empty:
        raise ValueError(f"{path.as_posix()} would be empty")
    labelled = any(name is not None for name in frame.index.names)
    _write(path, frame.to_csv(index=labelled, float_format="%.10g", lineterminator="\n").encode())


def _write(path: Path, content: bytes) -> None:
    target = paths.output_root() / path
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(content)


def _record(ledger: str, *rows: Mapping[Any, Any]) -> None:
    if journal := os.environ.get(paths.JOURNAL_VARIABLE):
        with open(journal, "a", encoding="utf-8") as file:
            file.write(json.dumps([ledger, rows]) + "\n")
