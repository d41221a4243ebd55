"""Times the fault tree engine beside SCRAM, in CPU seconds, with start-up left out on both sides.

python -m benchmarks.fault_trees [FOLDER OF ARALIA TREES] [--largest] [--patience SECONDS] [--only NAME ...]
"""

import argparse
import os
import random
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from faulttrees.engine import compiling
from faulttrees.engine.budget import Watch
from faulttrees.engine.laws import Evident, Fixed, Latent
from faulttrees.engine.model import Event, Gate, Mission, Model
from faulttrees.engine.results import Options
from faulttrees.engine.solving import solve, warm_up
from faulttrees.formats import openpsa
from faulttrees.formats.openpsa_export import write

COUNT = Options(listed=0, screening=False, importance=False, gates=False, second_method=False)
PROBABILITY = replace(COUNT, cut_sets=False)
SCRAM_PROBABILITY = ["--bdd", "--probability", "true", "-l", "1", "-o", os.devnull]
SCRAM_COUNT = ["--bdd", "-l", "1000", "--verbosity", "4", "-o", os.devnull]
SLOW_SECONDS = 1.5
SECONDS_FOR_A_PROBABILITY = 300
LARGEST, UNSOLVED = "das9701", "nus9601"
INTERVALS = (35, 50, 100, 250, 400, 500, 750, 1000, 1500, 2000, 3000, 4000, 6000, 8000, 12_000, 24_000, None)


@dataclass(frozen=True)
class Timing:
    probability: float
    count: float
    scram_probability: float
    scram_count: float


def seconds_of(work: Callable[[], object], *, fresh: bool = True, repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        if fresh:
            compiling.forget()
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def scram_seconds(arguments: list[str], most_seconds: int) -> float:
    """SCRAM counts cut sets by going through them. It is stopped once it has the count, before it writes them."""
    process = subprocess.Popen(["scram", *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    resource.prlimit(process.pid, resource.RLIMIT_CPU, (most_seconds, most_seconds))
    assert process.stderr
    counted = any("# of products" in line for line in process.stderr)
    if counted:
        os.kill(process.pid, 9)
    _, status, usage = os.wait4(process.pid, 0)
    if os.WIFEXITED(status) and os.WEXITSTATUS(status):
        raise SystemExit(f"scram {' '.join(arguments)} failed")
    return usage.ru_utime + usage.ru_stime


def time_tree(path: Path, patience: int, start_up: float) -> Timing:
    def ours(options: Options) -> float:
        return seconds_of(lambda: solve(openpsa.read([(path.name, path.read_bytes())]).model, options=options))

    probability = scram_seconds([*SCRAM_PROBABILITY, str(path)], SECONDS_FOR_A_PROBABILITY) - start_up
    # The count needs the diagram too, so where that alone takes longer than our patience, its time stands for both.
    count = probability if probability > patience else scram_seconds([*SCRAM_COUNT, str(path)], patience) - start_up
    return Timing(ours(PROBABILITY), ours(COUNT), max(probability, 0), max(count, 0))


def compare(paths: list[Path], patience: int) -> None:
    with tempfile.NamedTemporaryFile(suffix=".xml") as trivial:
        trivial.write(write(Model((Gate("top", "or", ("event",)),), (Event("event", Fixed(0.5)),))))
        trivial.flush()
        start_up = min(scram_seconds([*SCRAM_PROBABILITY, trivial.name], patience) for _ in range(5))
    print(f"{'tree':10} {'probability':>12} {'SCRAM':>8} {'with count':>12} {'SCRAM':>8}")
    timings = {}
    for path in paths:
        one = timings[path.stem] = time_tree(path, patience, start_up)
        stopped = " stopped" if one.scram_count > patience * 0.9 else ""
        columns = f"{one.probability:12.3f} {one.scram_probability:8.2f} {one.count:12.3f} {one.scram_count:8.2f}"
        print(f"{path.stem:10} {columns}{stopped}", flush=True)
    summarise(list(timings.values()), "")
    if largest := timings.pop(LARGEST, None):
        summarise(list(timings.values()), f" without {LARGEST}")
        ratio(f"{LARGEST}, probability", [(largest.probability, largest.scram_probability)])
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def summarise(timings: list[Timing], which: str) -> None:
    slow = [(one.count, one.scram_count) for one in timings if one.scram_count > SLOW_SECONDS]
    ratio(f"Probability and count, {len(slow)} slow trees{which} (a floor where SCRAM was stopped)", slow)
    ratio(f"Probability, {len(timings)} trees{which}", [(one.probability, one.scram_probability) for one in timings])


def ratio(title: str, pairs: list[tuple[float, float]]) -> None:
    if pairs:
        ours, theirs = map(sum, zip(*pairs, strict=True))
        print(f"{title}: {ours:.2f} s against {theirs:.2f} s, {theirs / ours:.1f} times faster")


def aircraft_tree(supply_count: int = 20, reach: int = 8) -> Model:
    """1,000 events, over half of them latent: functions of three monitored channels, each channel on one of the
    `reach` shared supplies nearest to it. Every other supply is latent, so almost every node changes over time."""
    draw = random.Random(4761)
    gates, events = [], []

    def parts(prefix: str, count: int, latent: bool) -> tuple[str, ...]:
        for number in range(count):
            rate = 10 ** draw.uniform(-8, -5)
            events.append(
                Event(f"{prefix}-{number}", Latent(rate, draw.choice(INTERVALS)) if latent else Evident(rate))
            )
        return tuple(event.name for event in events[-count:])

    evident, latent = parts("supply", supply_count // 2, latent=False), parts("reserve", supply_count // 2, latent=True)
    supplies = [name for pair in zip(evident, latent, strict=True) for name in pair]
    functions = (1000 - supply_count) // 20
    for function in range(functions):
        name = f"function{function}"
        for channel in (f"{name}{letter}" for letter in "abc"):
            gates.append(Gate(f"{channel}-fault", "or", parts(f"{channel}-part", 2, latent=False)))
            gates.append(Gate(f"{channel}-blind", "or", parts(f"{channel}-monitor", 3, latent=True)))
            gates.append(Gate(f"{channel}-missed", "and", (f"{channel}-fault", f"{channel}-blind")))
            own = parts(f"{channel}-drive", 1, latent=False)
            supply = supplies[(function * supply_count // 80 + draw.randrange(reach)) % supply_count]
            gates.append(Gate(channel, "or", (f"{channel}-missed", supply, *own)))
        gates.append(Gate(f"{name}-vote", "vote", tuple(f"{name}{letter}" for letter in "abc"), 2))
        gates.append(Gate(f"{name}-standby", "or", parts(f"{name}-standby", 2, latent=True)))
        gates.append(Gate(name, "and", (f"{name}-vote", f"{name}-standby")))
    gates.append(Gate("top", "or", tuple(f"function{function}" for function in range(functions))))
    return Model(tuple(gates), tuple(events), "top")


def time_life(title: str, model: Model, repeats: int) -> None:
    plain, life = Mission(hours=5), Mission(5, 100_000, evident_top=True)
    nodes = len(compiling.compiled(model, [model.top], Watch()).rows)
    changed = model.with_laws({"supply-0": Evident(1e-4)})
    again = seconds_of(partial(solve, changed, plain, PROBABILITY), fresh=False, repeats=3)
    print(f"{title}: {len(model.events):,} events, {nodes:,} nodes; a changed rate takes {again:.3f} s")
    for what, options in {"probability": PROBABILITY, "with count": COUNT, "everything": Options()}.items():
        once, flown = (seconds_of(partial(solve, model, one, options), repeats=repeats) for one in (plain, life))
        times = f"plain {once:6.2f} s, {life.flights:,} flights {flown:6.2f} s"
        print(f"  {what:12} {times}: {flown / once:.1f} times", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="without it, only the life is timed")
    parser.add_argument("--patience", type=int, default=10, help="seconds after which SCRAM's count is stopped")
    parser.add_argument(
        "--largest", action="store_true", help=f"also {LARGEST}, which takes SCRAM a minute, and a larger life"
    )
    parser.add_argument("--only", nargs="+", metavar="NAME")
    arguments = parser.parse_args()
    warm_up()
    if arguments.folder:
        paths = sorted(arguments.folder.glob("*.xml"))
        skipped = {UNSOLVED} if arguments.largest else {UNSOLVED, LARGEST}
        chosen = [path for path in paths if path.stem in (arguments.only or {path.stem} - skipped)]
        compare(chosen, arguments.patience)
    time_life("Some sharing", aircraft_tree(), repeats=3)
    time_life("Heavy sharing", aircraft_tree(reach=20), repeats=1)
    if arguments.largest:
        time_life("Very heavy sharing", aircraft_tree(40, reach=20), repeats=1)


if __name__ == "__main__":
    main()
