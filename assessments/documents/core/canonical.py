"""The one spelling of JSON that hashes are taken of."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

JSON = Any
_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def canonical(data: JSON) -> str:
    return _ENCODER.encode(data)


def canonical_object(members: Mapping[str, Iterable[str]]) -> Iterator[str]:
    """In pieces, from the pieces of each member's canonical text. So a large value is spelled only once."""
    yield "{"
    for place, name in enumerate(sorted(members)):
        yield f"{',' * bool(place)}{canonical(name)}:"
        yield from members[name]
    yield "}"


def sha256_of_pieces(pieces: Iterable[str]) -> str:
    hashed = hashlib.sha256()
    for piece in pieces:
        hashed.update(piece.encode())
    return hashed.hexdigest()


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def digest(data: JSON) -> str:
    return sha256(canonical(data))
