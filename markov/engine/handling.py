"""The four exits of fault handling (ARP4761 F.2.3)."""

import math
from dataclasses import dataclass

import numpy as np

from markov.engine.expressions import Value
from markov.engine.model import Handling, ModelError
from markov.engine.parameters import Scope


@dataclass(frozen=True)
class Exits:
    recovered: Value
    reconfigured: Value
    single_point: Value
    near_coincident: Value


def exits(handling: Handling, scope: Scope, second_fault_rate: Value, owner: str) -> Exits:
    """With a recovery time, R, C and S are given for a fault that meets no second one."""
    place = handling.place
    given = (handling.recovered, handling.reconfigured, handling.single_point, handling.near_coincident)
    shares = [scope.share(text or "0", f"{owner}: the exit {n}", place) for n, text in zip("RCSN", given, strict=True)]
    # What is missing from the sum would count as recovered, so not even 1e-9 may be.
    if abs(math.fsum(shares) - 1) > 1e-14:
        raise ModelError(f"{owner}: the exits R, C, S and N sum to {math.fsum(shares):.15g}, not to 1.", place)
    if not handling.mean_hours:
        if handling.deviation_hours:
            raise ModelError(f"{owner}: the recovery time has a standard deviation but no mean.", place)
        return Exits(*shares)
    if shares[3]:
        raise ModelError(f"{owner}: give the exit N or a recovery time, not both.", place)
    mean = scope.hours(handling.mean_hours, f"{owner}: the mean recovery time", place)
    deviation = scope.constant(handling.deviation_hours or repr(mean), f"{owner}: the standard deviation", place)
    # The logarithm of E[exp(-rate × T)], for a gamma-distributed T with these two moments.
    scale = deviation**2 / mean
    log_undisturbed = -mean * (np.log1p(second_fault_rate * scale) / scale if scale > 1e-100 else second_fault_rate)
    recovered, reconfigured, single_point = (share * np.exp(log_undisturbed) for share in shares[:3])
    return Exits(recovered, reconfigured, single_point, -np.expm1(log_undisturbed))
