"""The product's settings, with a scratch data folder and a quick password hash."""

import atexit
import os
import shutil
import tempfile

os.environ["WINGSPAR_DATA"] = tempfile.mkdtemp(prefix="wingspar-test-")
atexit.register(shutil.rmtree, os.environ["WINGSPAR_DATA"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403
from config.settings import DATA, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that the browser tests' server and worker can open it too.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA / "wingspar.sqlite3")}
