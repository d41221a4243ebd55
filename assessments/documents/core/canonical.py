"""The one spelling of JSON that hashes are taken of."""

import hashlib
import json
from typing import Any

JSON = Any
_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def canonical(data: JSON) -> str:
    return _ENCODER.encode(data)


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def digest(data: JSON) -> str:
    return sha256(canonical(data))
