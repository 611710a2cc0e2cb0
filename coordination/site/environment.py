"""What an office may set, in the environment or in `.env`. docs/running.md lists it all."""

import json
import os
import re
import tempfile
from contextlib import suppress
from io import StringIO
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured
from django.core.management.utils import get_random_secret_key

PACKAGE_DIR = Path(__file__).resolve().parent.parent
# The wheel carries templates/, static/ and examples/ inside the package, not beside it.
FROM_WHEEL = (PACKAGE_DIR / "static").is_dir()
ASSETS_DIR = PACKAGE_DIR if FROM_WHEEL else PACKAGE_DIR.parent


def read_env_file() -> None:
    """django-environ passes over what it cannot read, which would start an office with no mail."""
    named = os.environ.get("BORDERDESK_ENV_FILE")
    path = Path(named or (".env" if FROM_WHEEL else ASSETS_DIR / ".env"))
    if not (named or os.path.lexists(path)):
        return
    try:
        lines = [line.strip() for line in path.read_text("utf-8-sig").splitlines()]
    except (OSError, UnicodeError) as error:
        raise ImproperlyConfigured(f"Cannot read the settings in {path}: {error}") from error
    for number, line in enumerate(lines, 1):
        if line and not re.match(r"#|(export )?\w+=", line, re.ASCII):
            raise ImproperlyConfigured(f"{path}, line {number}: write NAME=value, with no spaces.")
    environ.Env.read_env(StringIO("\n".join(lines)))


read_env_file()


def text(name: str) -> str:
    """A setting as it was typed. django-environ would take a leading `$` for a variable."""
    return os.environ.get(name, "").strip()


def flag(name: str) -> bool:
    return text(name).lower() in environ.Env.BOOLEAN_TRUE_STRINGS


DEMO = flag("BORDERDESK_DEMO")


def office_text(name: str) -> str:
    """A setting that leads to the real office's data or mail, which the demo must never reach."""
    return "" if DEMO else text(name)


def data_dir() -> Path:
    office = Path(text("BORDERDESK_DATA_DIR") or platformdirs.user_data_dir("borderdesk", False))
    folder = (office / "demo" if DEMO else office).expanduser().resolve()
    try:
        for level in (folder.parent, folder) if DEMO else (folder,):
            level.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"BORDERDESK_DATA_DIR: cannot use {folder} as the data folder: {error.strerror}."
        ) from error
    return folder


def secret_key(folder: Path) -> str:
    """The key kept in `folder`, made on first use and readable by its owner alone."""
    path = folder / "secret-key"
    try:
        if not path.exists():
            _create_once(path, get_random_secret_key())
        return path.read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot keep the secret key in {path}: {error.strerror}."
        ) from error


def _create_once(path: Path, content: str) -> None:
    # Processes that start together must agree: a link appears whole, and only for the first.
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(content)
        draft.flush()
        os.fsync(draft.fileno())
        with suppress(FileExistsError):
            os.link(draft.name, path)


def port() -> int:
    value = text("BORDERDESK_PORT") or "8000"
    if not (value.isascii() and value.isdigit() and 0 < int(value) < 65536):
        raise ImproperlyConfigured(f"The port must be a number from 1 to 65535, not {value!r}.")
    return int(value)


def base_url() -> str:
    url = office_text("BORDERDESK_URL").rstrip("/") or f"http://127.0.0.1:{port()}"
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.path:
        raise ImproperlyConfigured(
            "BORDERDESK_URL must be a scheme and a host, such as https://borderdesk.example.org."
        )
    return url


def database(folder: Path) -> dict[str, Any]:
    url = office_text("DATABASE_URL")
    if not url:
        config: dict[str, Any] = {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": str(folder / "borderdesk.sqlite3"),
        }
    elif url.startswith(("sqlite://", "postgres://", "postgresql://", "psql://")):
        config = environ.Env.db_url_config(url)
    else:
        raise ImproperlyConfigured("DATABASE_URL must start with postgresql:// or sqlite://.")
    if config["ENGINE"].endswith("sqlite3"):
        # A deferred transaction that starts to write fails at once if another is writing;
        # an immediate one waits its turn. WAL stays off: it could corrupt before SQLite 3.51.3.
        return config | {"OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 60}}
    # The health check lets a long-lived worker outlast a restart of the database.
    options = {"connect_timeout": 10} | dict(config.get("OPTIONS", {}))
    return config | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, "OPTIONS": options}


def file_storage() -> dict[str, Any]:
    if backend := office_text("BORDERDESK_STORAGE_BACKEND"):
        try:
            options = json.loads(text("BORDERDESK_STORAGE_OPTIONS") or "{}")
        except ValueError as error:
            raise ImproperlyConfigured(
                f"BORDERDESK_STORAGE_OPTIONS is not JSON: {error}."
            ) from None
        return {"BACKEND": backend, "OPTIONS": options}
    return {"BACKEND": "django.core.files.storage.FileSystemStorage"}


def redis_url() -> str:
    url = office_text("REDIS_URL")
    if url and not url.startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured("REDIS_URL must start with redis:// or rediss://.")
    return url
