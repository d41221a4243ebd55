from pathlib import Path

from assessments.projects.errors import BadFile


def read_bytes(path: Path, most: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(most)
    except OSError as fault:
        raise BadFile(str(path), None, f"the file cannot be read: {fault.strerror}.") from None
