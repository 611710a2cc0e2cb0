import logging
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.urls import reverse
from django.views.debug import get_default_exception_reporter_filter

from coordination.site import environment
from coordination.site.logs import RedactingFormatter
from tests.servers.base import free_port


def test_processes_that_start_together_agree_on_one_private_key(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        keys = set(pool.map(environment.secret_key, [tmp_path] * 8))
    (key_file,) = tmp_path.iterdir()
    assert keys == {key_file.read_text()}
    assert stat.S_IMODE(key_file.stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("name", "value", "read", "message"),
    [
        ("BORDERDESK_URL", "desk.example.org", environment.base_url, "a scheme and a host"),
        ("BORDERDESK_URL", "https://example.org/desk", environment.base_url, "a scheme and a host"),
        ("BORDERDESK_PORT", "80000", environment.port, "from 1 to 65535"),
        ("BORDERDESK_DATA_DIR", __file__, environment.data_dir, "cannot use"),
        ("DATABASE_URL", "mysql://desk", lambda: environment.database(None), "postgresql://"),
        ("BORDERDESK_ENV_FILE", f"{__file__}.absent", environment.read_env_file, "Cannot read"),
        ("BORDERDESK_ENV_FILE", __file__, environment.read_env_file, "line 1: write NAME=value"),
        ("REDIS_URL", "127.0.0.1:6379", environment.redis_url, "redis://"),
    ],
)
def test_a_bad_setting_is_explained(monkeypatch, name, value, read, message):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=message):
        read()


def test_the_demo_cannot_reach_the_office_or_its_mail(make_borderdesk, tmp_path):
    (tmp_path / ".env").write_text(
        "EMAIL_URL=smtp://127.0.0.1:1\nIMAP_URL=imap://127.0.0.1:1\nREDIS_URL=redis://127.0.0.1:1\n"
        f"DATABASE_URL=postgresql://127.0.0.1:1/office\nBORDERDESK_FILES_DIR={tmp_path}\n"
        "BORDERDESK_DEMO=1\n",
        encoding="utf-8-sig",  # As Notepad saves it.
        newline="\r\n",
    )
    demo = make_borderdesk(BORDERDESK_ENV_FILE=str(tmp_path / ".env"))
    settings = demo.run("diffsettings").stdout
    assert "127.0.0.1:1" not in settings
    assert str(demo.data_dir / "demo" / "borderdesk.sqlite3") in settings
    assert str(demo.data_dir / "demo" / "files") in settings


def test_a_database_that_is_down_gets_a_message_without_its_password(make_borderdesk):
    office = make_borderdesk(DATABASE_URL=f"postgresql://desk:hunter2@127.0.0.1:{free_port()}/desk")
    done = office.run("backup", "-o", office.data_dir / "backup.zip", check=False)
    assert done.returncode == 1
    assert done.stderr.startswith("Cannot use the database")
    assert "hunter2" not in done.stderr


def test_passwords_stay_out_of_logs_and_error_reports(settings):
    settings.EMAIL_URL = "smtp+tls://desk:hunter2@mail.example:587"
    record = logging.makeLogRecord({"msg": "Cannot reach %s", "args": (settings.EMAIL_URL,)})
    assert (
        RedactingFormatter().format(record) == "Cannot reach smtp+tls://desk:***@mail.example:587"
    )
    assert "hunter2" not in str(get_default_exception_reporter_filter().get_safe_settings())


def test_one_time_links_and_the_client_secret_stay_out_of_logs(monkeypatch):
    monkeypatch.setenv("OIDC_CLIENT_SECRET", "hunter2")
    record = logging.makeLogRecord({"msg": f"hunter2 at {reverse('first-run', args=['a1b2'])}"})
    assert RedactingFormatter().format(record) == "*** at /welcome/***"


def test_the_migrations_match_the_models(borderdesk):
    assert "No changes detected" in borderdesk.run("makemigrations", "--check", "--dry-run").stdout
