"""Time a whole `topofate reproduce`, and find its slowest chapters and its largest process."""

import json
import os
import platform
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

with tempfile.TemporaryDirectory() as out:
    start = time.perf_counter()
    command = [sys.executable, "-m", "topofate", "reproduce", "--out", out]
    subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    elapsed_s = time.perf_counter() - start
    chapters_s = {
        path.stem: json.loads(path.read_bytes())["metadata"]["papermill"]["duration"]
        for path in Path(out, "executed").glob("*.ipynb")
    }
    figures = len(list(Path(out).glob("figures/*/*")))

usage = resource.getrusage(resource.RUSAGE_CHILDREN)
peak_mb = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
slowest = sorted(chapters_s, key=chapters_s.get, reverse=True)[:3]
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
print(f"Rebuild of {len(chapters_s)} chapters and {figures} figures: {elapsed_s:.0f} s")
print(f"Largest process: {peak_mb:.0f} MB")
print("Slowest:", ", ".join(f"{name} {chapters_s[name]:.0f} s" for name in slowest))
