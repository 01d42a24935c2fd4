"""Run notebooks through papermill, on kernels that owe nothing to the user's settings."""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from papermill.parameterize import parameterize_notebook

from topofate.machine import ONE_THREAD

_LONGEST_SOCKET_PATH = 100
# Imports and figures make millions of objects, and by default every 700 start a garbage collection.
_LAUNCH = (
    "import gc, runpy; gc.set_threshold(100_000); "
    "runpy.run_module('ipykernel_launcher', run_name='__main__')"
)


class NotebookError(Exception):
    """A notebook failed. The message names it, the cell and the error."""


class Kernels:
    """The kernels of one run, so that all can be stopped together."""

    def __init__(self) -> None:
        self._managers: list[AsyncKernelManager] = []
        self._stopped = False

    def run(
        self, path: Path, executed: Path, parameters: dict[str, Any], variables: dict[str, str]
    ) -> None:
        """Run the notebook at `path` in its own folder, and save the executed copy."""
        self._check_running()
        notebook = read_notebook(path)
        cell_numbers = {cell.id: number for number, cell in enumerate(notebook.cells, 1)}
        if parameters:
            for cell in notebook.cells:
                cell.metadata.setdefault("tags", [])
            notebook.metadata.setdefault("papermill", {})
            # Injected here, because papermill's own reading of the cell trips on = and # in SMILES.
            notebook = parameterize_notebook(
                notebook, parameters, kernel_name="python3", language="python"
            )
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            try:
                done = papermill.execute_notebook(
                    notebook,
                    str(executed).replace("{", "{{").replace("}", "}}"),  # it formats the path
                    kernel_name="python3",
                    language="python",
                    progress_bar=False,
                    request_save_on_cell_execute=False,
                    kernel_manager_class=self._manager_class(scratch, path.parent, variables),
                    shutdown_kernel="immediate",
                    start_timeout=300,
                    on_cell_execute=self._check_running,
                )
            except papermill.PapermillExecutionError as error:
                number = cell_numbers.get(notebook.cells[error.cell_index].get("id"), "injected")
                source = "\n".join(f"    {line}" for line in error.source.splitlines())
                raise NotebookError(
                    f"{path.name} failed in cell {number} (In [{error.exec_count}]) with "
                    f"{error.ename}: {error.evalue}\n\n{source}\n\nThe traceback is in {executed}"
                ) from None
            except RuntimeError as error:
                raise NotebookError(f"{path.name} lost its kernel: {error}") from None
        # papermill takes sys.exit() for success, although the cells after it have not run.
        if any(
            out.output_type == "error" for cell in done.cells for out in cell.get("outputs", ())
        ):
            raise NotebookError(f"{path.name} stopped early; see {executed}")

    def stop(self) -> None:
        """Kill the kernels that are running, and let no more cells start."""
        self._stopped = True
        for manager in self._managers:
            if process := getattr(manager.provisioner, "process", None):
                process.kill()

    def _check_running(self, **_: Any) -> None:
        if self._stopped:
            raise NotebookError("the run was stopped")

    def _manager_class(self, scratch: str, folder: Path, variables: dict[str, str]) -> type:
        started = self._managers

        class Manager(AsyncKernelManager):
            @property
            def kernel_spec(self) -> KernelSpec:
                command = [sys.executable, "-c", _LAUNCH, "-f", "{connection_file}"]
                return KernelSpec(argv=command, language="python")

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # Kernels that start together can pick the same TCP port; sockets cannot clash.
                socket = str(Path(scratch, "kernel"))
                if os.name == "posix" and len(socket) < _LONGEST_SOCKET_PATH:
                    self.transport, self.ip = "ipc", socket
                started.append(self)
                options |= {"cwd": str(folder), "env": _environment(scratch) | variables}
                await super().start_kernel(**options)

        return Manager


def read_notebook(path: Path) -> Any:
    """Read a notebook, naming the file if it is damaged."""
    try:
        notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a valid notebook: {error}") from None
    return nbformat.v4.upgrade(notebook)  # type: ignore[no-untyped-call]


def _environment(scratch: str) -> dict[str, str]:
    Path(scratch, "matplotlibrc").touch()
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONSTARTUP"}
    return inherited | {
        "IPYTHONDIR": scratch,
        "MATPLOTLIBRC": str(Path(scratch, "matplotlibrc")),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "PYTHONHASHSEED": "0",
        # One thread each: the notebooks fill the cores, and sums keep one order.
        **ONE_THREAD,
    }
