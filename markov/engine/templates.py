"""Models to start from. Their rates are placeholders, to be replaced."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from markov.engine.model import EVERY_FLIGHT, Check, Handling, Model, ModelError, Parameter, State, Transition

MOST_UNITS = 30
OK, LOST = "ok", "lost"


def _model(arcs: list[tuple[str, str, str]], failed: list[str], checks: list[Check], **parameters: str) -> Model:
    names = dict.fromkeys([OK, *(name for arc in arcs for name in arc[:2] if name not in failed), *failed])
    return Model(
        parameters=tuple(Parameter(name, value) for name, value in parameters.items()),
        states=tuple(State(name, name in failed) for name in names),
        initial=OK,
        transitions=tuple(Transition(*arc) for arc in arcs),
        checks=tuple(checks),
    )


def _renew(every: str, *states: str) -> Check:
    return Check(every, dict.fromkeys(states, OK))


def series() -> Model:
    arcs = [(OK, "a_lost", "lambda_a"), (OK, "b_lost", "lambda_b"), (OK, "both_lost", "lambda_c")]
    return _model(arcs, ["a_lost", "b_lost", "both_lost"], [], lambda_a="1e-6", lambda_b="2e-6", lambda_c="1e-8")


def parallel() -> Model:
    arcs = [
        (OK, "a_down", "lambda_a"),
        (OK, "b_down", "lambda_b"),
        ("a_down", LOST, "lambda_b + lambda_c"),
        ("b_down", LOST, "lambda_a + lambda_c"),
        (OK, LOST, "lambda_c"),
    ]
    checks = [_renew(EVERY_FLIGHT, "a_down", "b_down")]
    return _model(arcs, [LOST], checks, lambda_a="1e-5", lambda_b="2e-5", lambda_c="1e-9")


def standby() -> Model:
    arcs = [
        (OK, "on_standby", "(1 - switch_fails) * main"),
        (OK, LOST, "switch_fails * main"),
        (OK, "standby_down", "dormancy * standby"),
        ("on_standby", LOST, "standby"),
        ("standby_down", LOST, "main"),
    ]
    checks = [_renew(EVERY_FLIGHT, "on_standby"), _renew("interval", "standby_down")]
    return _model(
        arcs, [LOST], checks, main="1e-5", standby="1e-5", dormancy="0.1", switch_fails="1e-4", interval="500"
    )


def _ladder(units: int, needed: int) -> tuple[list[tuple[str, str, str]], list[str]]:
    """Like units that fail one after the other, and the degraded states on the way."""
    if not 1 <= needed <= units <= MOST_UNITS:
        raise ModelError(f"Give up to {MOST_UNITS} units, of which at least 1 and at most all are needed.")
    degraded = [f"{left}_left" for left in range(units - 1, needed - 1, -1)]
    states = [OK, *degraded, LOST]
    rates = [f"{left} * lambda" if left > 1 else "lambda" for left in range(units, needed - 1, -1)]
    return list(zip(states, states[1:], rates, strict=False)), degraded


def k_of_n(units: int, needed: int) -> Model:
    arcs, degraded = _ladder(units, needed)
    checks = [_renew(EVERY_FLIGHT, *degraded)] if degraded else []
    model = _model(arcs, [LOST, "uncovered"] if degraded else [LOST], checks, **{"lambda": "1e-5"}, coverage="0.9999")
    handling = Handling("reconfiguration", "0", "coverage", "1 - coverage", mean_hours="50 ms", loss_state="uncovered")
    transitions = tuple(
        one if one.target == LOST else replace(one, handling=handling.name) for one in model.transitions
    )
    return replace(model, transitions=transitions, handlings=(handling,) if degraded else ())


def latent_monitor() -> Model:
    arcs = [(OK, "part_down", "part"), (OK, "monitor_down", "monitor"), ("monitor_down", "unmonitored", "part")]
    checks = [_renew(EVERY_FLIGHT, "part_down"), _renew("interval", "monitor_down")]
    return _model(arcs, ["unmonitored"], checks, part="2e-5", monitor="1e-6", interval="500")


def _pair(checks: list[Check]) -> Model:
    arcs = [(OK, "main_down", "main"), (OK, "backup_down", "backup")]
    arcs += [("main_down", LOST, "backup"), ("backup_down", LOST, "main")]
    return _model(arcs, [LOST], checks, main="2e-5", backup="1e-6", interval="500")


def latent_backup() -> Model:
    return _pair([_renew(EVERY_FLIGHT, "main_down"), _renew("interval", "backup_down")])


def both_latent() -> Model:
    return _pair([_renew("interval", "main_down", "backup_down")])


def all_latent(units: int) -> Model:
    arcs, degraded = _ladder(units, 1)
    checks = [_renew("interval", *degraded)] if degraded else []
    return _model(arcs, [LOST], checks, **{"lambda": "1e-5"}, interval="500")


@dataclass(frozen=True)
class Template:
    label: str
    summary: str
    make: Callable[..., Model]
    # The whole numbers that `make` takes, with their defaults.
    counts: tuple[tuple[str, int], ...] = ()


TEMPLATES = {
    "series": Template("Series", "Either of two parts, or their common mode, fails the system.", series),
    "parallel": Template("Parallel with a common mode", "Two channels, and one cause that fails both.", parallel),
    "standby": Template("Standby", "A warm spare behind a switch that may fail.", standby),
    "k_of_n": Template(
        "k of n with coverage", "Like units, whose faults may escape handling.", k_of_n, (("units", 3), ("needed", 2))
    ),
    "latent_monitor": Template("Latent monitor", "Scenario I: a part fails after its monitor has.", latent_monitor),
    "latent_backup": Template("Latent backup", "Scenario II: an evident part with a latent backup.", latent_backup),
    "both_latent": Template("Two latent parts", "Scenario III: only the loss of both is noticed.", both_latent),
    "all_latent": Template(
        "n latent parts", "Scenario IV: only the loss of all is noticed.", all_latent, (("units", 3),)
    ),
}
