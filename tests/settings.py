"""For the test process itself: a scratch data folder."""

import atexit
import os
import shutil
import tempfile

os.environ["WINGSPAR_DATA"] = tempfile.mkdtemp(prefix="wingspar-test-")
atexit.register(shutil.rmtree, os.environ["WINGSPAR_DATA"], ignore_errors=True)

from tests.server_settings import *  # noqa: E402, F403
from tests.server_settings import DATA, DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that the browser tests' server and worker can open it too.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA / "wingspar.sqlite3")}
