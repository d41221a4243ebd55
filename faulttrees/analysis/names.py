"""The engine's names for what is no record, and the way back to record keys.

`G-007/E-001` is the copy of E-001 under the similar transfer G-007. `CCG-001[E-001, E-002]` is the common cause that
fails both. `CCG-001/other-1` is a member of that group which is not in this tree.
"""

_ABSENT = "/other-"


def copy_name(transfers: tuple[str, ...], key: str) -> str:
    return "/".join((*transfers, key))


def absent_member(group: str, number: int) -> str:
    return f"{group}{_ABSENT}{number}"


def original(name: str) -> str:
    return name.rpartition("/")[2]


def transfers(name: str) -> list[str]:
    """The similar transfers that made this copy, the outermost first."""
    return name.split("/")[:-1]


def members(name: str) -> list[str]:
    """The events of the tree that an engine's event fails: itself, unless it is a common cause."""
    _, bracket, inside = name.partition("[")
    return [one for one in (inside.rstrip("]").split(", ") if bracket else [name]) if _ABSENT not in one]


def group(name: str) -> str:
    """Of a common cause. Empty for any other event."""
    before, bracket, _ = name.partition("[")
    return original(before) if bracket else ""


def record_keys(name: str) -> list[str]:
    return list(dict.fromkeys(map(original, members(name))))


def record_key(name: str) -> str:
    """The one record that stands for it: for a common cause of several events, their group."""
    failed = members(name)
    return original(failed[0]) if len(failed) == 1 else name.partition("[")[0].partition(_ABSENT)[0]
