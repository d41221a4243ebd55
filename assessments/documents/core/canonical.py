"""The one spelling of JSON that hashes are taken of."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

JSON = Any
_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
_AT_ONCE = 500


def canonical(data: JSON) -> str:
    return _ENCODER.encode(data)


def canonical_object(members: Mapping[str, Iterable[str]]) -> Iterator[str]:
    """In pieces, from the pieces of each member's canonical text. So a large value is spelled only once."""
    yield "{"
    for place, name in enumerate(sorted(members)):
        yield f"{',' * bool(place)}{canonical(name)}:"
        yield from members[name]
    yield "}"


def canonical_pieces(data: JSON, depth: int = 2) -> Iterator[str]:
    """Of a large value. Spelled at one go, it would keep the process's other threads waiting."""
    if type(data) in (dict, list) and len(data) > _AT_ONCE:
        entries = sorted(data.items()) if isinstance(data, dict) else data
        opening, closing = ("{", "}") if isinstance(data, dict) else ("[", "]")
        for start in range(0, len(entries), _AT_ONCE):
            yield ("," if start else opening) + canonical(type(data)(entries[start : start + _AT_ONCE]))[1:-1]
        yield closing
    elif depth and isinstance(data, dict) and all(isinstance(name, str) for name in data):
        yield from canonical_object({name: canonical_pieces(one, depth - 1) for name, one in data.items()})
    else:
        yield canonical(data)


def sha256_of_pieces(pieces: Iterable[str]) -> str:
    hashed = hashlib.sha256()
    for piece in pieces:
        hashed.update(piece.encode())
    return hashed.hexdigest()


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def digest(data: JSON) -> str:
    return sha256(canonical(data))
