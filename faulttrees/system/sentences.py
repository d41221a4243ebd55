"""The words of a generated tree's gates."""

from collections.abc import Collection

from faulttrees.system.model import LOST
from faulttrees.system.network import Network, Signal
from faulttrees.system.rules import Expression


def name_of(signal: Signal, without: Collection[Signal] = ()) -> str:
    """It stays the same as long as the signal and the loop around it do."""
    own = f"{signal.output}.{signal.deviation}" + " as feedback" * signal.feedback
    return f"{own} without {', '.join(map(name_of, without))}" if without else own


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentence_of(network: Network, signal: Signal, without: Collection[Signal] = ()) -> str:
    """Such as "No power at bus 2, other than by way of bus 1"."""
    block, port = network.wiring.owner(signal.output), signal.output.rpartition(".")[2].replace("_", " ")
    is_only = len(block.type.outputs) == 1
    what = block.type.carries or (port if is_only and port not in ("out", "output") else "output")
    where = f"{'from' if what == 'output' else 'at'} {block.label}" + f" ({port})" * (not is_only)
    said = f"No {what} {where}" if signal.deviation == LOST else f"{signal.deviation.replace('_', ' ')} {what} {where}"
    others = [
        one for one in dict.fromkeys(network.wiring.owner(one.output).label for one in without) if one != block.label
    ]
    return _sentence(said + f", other than by way of {_listed(others, 'or')}" * bool(others))


def rule_sentence(network: Network, rule: Expression, output: str) -> str:
    """For a gate within a rule of the block with this output, or within a condition."""
    said = _words(rule)
    if len(said) > 140:
        said = f"{said[:140].rpartition(' ')[0]} …"
    return f"At {network.wiring.owner(output).label}, {said}" if output else _sentence(said)


def _words(rule: Expression, each: str = "") -> str:
    if isinstance(rule, str):
        *names, last = rule.replace("_", " ").replace("*", "").split(".")
        return " ".join(filter(None, (each * bool(names), *(one for one in names if one != "out"), last)))
    if rule.word == "atleast":
        return f"at least {rule.count} of: {', '.join(map(_words, rule.parts))}"
    return _listed(
        [_words(one, "every" * (rule.word == "all")) for one in rule.parts], "or" if rule.word == "or" else "and"
    )


def _listed(words: list[str], joint: str) -> str:
    return f" {joint} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
