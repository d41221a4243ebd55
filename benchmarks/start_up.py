"""Times the whole of `wingspar solve` on a tree of three events, from the start of its process to its end.

python -m benchmarks.start_up
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from faulttrees.engine.laws import Evident
from faulttrees.engine.model import Event, Gate, Model
from faulttrees.formats.openpsa_export import write

RUNS = 11
TARGET_SECONDS = 0.7


def seconds_of(command: list[str]) -> tuple[float, float]:
    """By the clock, and of the processor."""
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    before, started = os.times(), time.perf_counter()
    subprocess.run(command, env=env, stdout=subprocess.DEVNULL, check=True)
    after = os.times()
    processor = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - started, processor


def main() -> None:
    gates = (Gate("top", "or", ("supply", "pumps")), Gate("pumps", "and", ("left", "right")))
    events = (Event("supply", Evident(1e-6)), Event("left", Evident(1e-4)), Event("right", Evident(1e-4)))
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder, "tree.xml")
        tree.write_bytes(write(Model(gates, events, "top")))
        command = [sys.executable, "-m", "config", "solve", str(tree), "--flight-hours", "5", "--life-hours", "100000"]
        # The first run may have to compile the kernels.
        seconds_of(command)
        runs = [seconds_of(command) for _ in range(RUNS)]
    for what, times in zip(("By the clock", "Processor"), zip(*runs, strict=True), strict=True):
        spread = f"from {min(times):.2f} to {max(times):.2f} s"
        print(f"{what}: median {statistics.median(times):.2f} s, {spread}; the target is {TARGET_SECONDS} s")


if __name__ == "__main__":
    main()
