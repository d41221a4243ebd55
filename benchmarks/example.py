"""How long `wingspar serve --example` takes to give its address on an empty data folder.

    python -m benchmarks.example

The first start compiles the solvers; the second, on another empty folder, finds them compiled.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ADDING, SERVING = "Adding the example", "Wingspar is at"


def start(data: Path, compiled: Path) -> dict[str, float]:
    """The seconds until each of the two lines is printed."""
    env = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    env["NUMBA_CACHE_DIR"] = str(compiled)
    command = [sys.executable, "-m", "config", "serve", "--example", "--port", "0", "--data", str(data)]
    began, seconds = time.perf_counter(), {}
    with subprocess.Popen(command, env=env, cwd=Path(__file__).parents[1], stdout=subprocess.PIPE, text=True) as server:
        try:
            for line in server.stdout or ():
                if "could not be added" in line:
                    break
                seconds |= {mark: time.perf_counter() - began for mark in (ADDING, SERVING) if line.startswith(mark)}
                if SERVING in seconds:
                    return seconds
        finally:
            server.terminate()
    sys.exit("The example was not served.")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("solvers to compile", "solvers compiled"):
            seconds = start(Path(folder, name), Path(folder, "kernels"))
            tables, example = seconds[ADDING], seconds[SERVING] - seconds[ADDING]
            print(f"{name}: tables {tables:.1f} s, examples {example:.1f} s")


if __name__ == "__main__":
    main()
