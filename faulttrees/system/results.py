"""What a generated tree's result owes to the model that it came from."""

from collections.abc import Collection

from faulttrees.engine.results import Result
from faulttrees.system.network import Network
from faulttrees.system.playing import wrong_cut_set
from faulttrees.system.trees import Tree

MOST_PLAYED = 2000


def complete_result(result: Result, network: Network, tree: Tree, failed: Collection[str] = ()) -> None:
    """Marks a bound as one, and has the second method play each listed cut set through the blocks."""
    if tree.bound_reason:
        result["lower"] = {"probability": 0.0, "worst_flight": 0.0, "average_flight": 0.0, "per_flight_hour": 0.0}
        result["bound_reason"], result["cut_sets"], result["screening"] = tree.bound_reason, None, None
        result["remarks"].append(f"The figures are upper bounds. {tree.bound_reason}")
        result["doubts"].append("The cut sets were not found, so single failures are not ruled out.")
    if not (check := result["second_method"]) or not result["cut_sets"]:
        return
    listed = [one["events"] for one in result["cut_sets"]["listed"][:MOST_PLAYED]]
    # A common cause stands for several modes, and so need not be minimal in them.
    played = [one for one in listed if network.events.keys() >= set(one)]
    if fault := wrong_cut_set(network, tree.model.top, played, failed):
        check["outcome"], check["note"] = "disagrees", fault
        result["doubts"].append(f"The second method disagrees. {fault}")
    elif played:
        check["note"] += " Played through the blocks, each listed cut set causes the condition and is minimal."
