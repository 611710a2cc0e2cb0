"""The product's own settings, on a temporary data folder and cut off from any real office.

Only DATABASE_URL is taken from the environment, to run the suite on PostgreSQL.
"""

import atexit
import os
import shutil
import tempfile

from tests.servers.borderdesk import OFFICE_SETTINGS

for name in list(os.environ):
    if name.startswith(OFFICE_SETTINGS):
        del os.environ[name]
os.environ["BORDERDESK_ENV_FILE"] = os.devnull
os.environ["BORDERDESK_DATA_DIR"] = tempfile.mkdtemp(prefix="borderdesk-test-")
atexit.register(shutil.rmtree, os.environ["BORDERDESK_DATA_DIR"], ignore_errors=True)

from coordination.site.settings import *  # noqa: E402, F403
from coordination.site.settings import DATA_DIR, DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that threads and subprocesses share it and lock it as they do in an office.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA synchronous = OFF"
DATABASES["default"]["CONN_MAX_AGE"] = 0  # A thread's open connection would block the teardown.

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Otherwise each test's client would index every static file.
