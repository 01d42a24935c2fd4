"""Copy the outputs of the last `topofate reproduce` into notebooks/. `make refresh` calls this.

Times, addresses and versions are left out, so that an unchanged chapter keeps its bytes.
"""

import re
import sys
from pathlib import Path

import nbformat

from topofate.kernels import Kernels
from topofate.reproduce import select_notebooks

ROOT = Path(__file__).resolve().parents[1]
EXECUTED = ROOT / "build" / "executed"
WIDGET = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3", "file_extension": ".py"},
}


def tidy_outputs(outputs: list) -> list:
    tidy = []
    for output in outputs:
        if WIDGET in output.get("data", {}):
            continue  # without its kernel, a widget shows only an error
        if output.output_type == "stream" and tidy and tidy[-1].get("name") == output.name:
            tidy[-1].text += output.text
        else:
            tidy.append(output)
        if "text/plain" in output.get("data", {}):
            output.data["text/plain"] = re.sub(r" at 0x[0-9a-f]+", "", output.data["text/plain"])
    return tidy


def store(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    executed = nbformat.read(EXECUTED / path.name, as_version=4)
    if [cell.source for cell in executed.cells] != [cell.source for cell in notebook.cells]:
        sys.exit(f"{path.name} has changed since it was run")
    for cell, done in zip(notebook.cells, executed.cells, strict=True):
        tags = cell.metadata.get("tags", [])
        cell.metadata = {"tags": tags} if tags else {}
        if "solution" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
        if cell.cell_type == "code":
            cell.execution_count = done.execution_count
            cell.outputs = tidy_outputs(done.outputs)
    notebook.metadata = METADATA
    nbformat.write(notebook, path)


if __name__ == "__main__":
    explorer = ROOT / "notebooks" / "explorer.ipynb"  # no part of `topofate reproduce`
    Kernels().run(explorer, EXECUTED / explorer.name, {}, {})
    for path in [*select_notebooks(ROOT), explorer]:
        store(path)
