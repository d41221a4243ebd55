"""The folder that holds an installation's SQLite files and its secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

DEFAULT = "wingspar-data"


def data_folder() -> Path:
    return Path(os.environ.get("WINGSPAR_DATA", DEFAULT)).resolve()


def secret_key(folder: Path) -> str:
    """The installation's key, made on first use."""
    path = folder / "secret-key"
    if not path.exists():
        # Web and worker may start together: a link appears whole, and only the first one holds.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()
