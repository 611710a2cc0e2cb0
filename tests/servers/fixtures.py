"""The servers as pytest fixtures. Each skips, with the reason, where its program is absent."""

import itertools
import shutil
from contextlib import ExitStack, contextmanager
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.db import connection, connections
from django.utils.module_loading import import_string

from tests.servers.base import NotInstalled
from tests.servers.borderdesk import Borderdesk
from tests.servers.browser import chromium, watched_context
from tests.servers.imap import ImapServer
from tests.servers.smtp import SmtpServer
from tests.servers.stores import PostgresServer, RedisServer


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Whole installations are slow: tested last, they would leave the other core idle."""
    items.sort(key=lambda item: not {"make_borderdesk", "original"} & set(item.fixturenames))


@contextmanager
def running(make_server):
    try:
        with make_server() as server:
            yield server
    except NotInstalled as absent:
        pytest.skip(str(absent))


@pytest.fixture
def smtp_server(settings):
    with running(SmtpServer) as server:
        settings.EMAIL_URL = server.url
        yield server


@pytest.fixture(scope="session")
def shared_imap_server():
    with running(ImapServer) as server:
        yield server


@pytest.fixture
def imap_server(shared_imap_server, settings):
    shared_imap_server.start()
    shared_imap_server.empty()
    shared_imap_server.delay = 0
    settings.IMAP_URL = shared_imap_server.url
    return shared_imap_server


@pytest.fixture
def redis_server(settings):
    with running(RedisServer) as server:
        settings.REDIS_URL = server.url
        yield server


@pytest.fixture(scope="session")
def postgres_server():
    with running(PostgresServer) as server:
        yield server


@pytest.fixture
def make_borderdesk(tmp_path):
    """Makes installations that each have a data folder: `make_borderdesk(EMAIL_URL=...)`."""
    folders = (tmp_path / f"office-{number}" for number in itertools.count(1))
    with ExitStack() as made:
        yield lambda **options: made.enter_context(Borderdesk(next(folders), **options))


@pytest.fixture
def borderdesk(make_borderdesk, request):
    """An empty installation, on the kind of database that the suite is running on."""
    if connection.vendor == "postgresql":
        database_url = request.getfixturevalue("postgres_server").new_database()
        return make_borderdesk(DATABASE_URL=database_url)
    return make_borderdesk()


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """A SQLite office with one request on day 45, and `backup.zip` in its folder. Read only."""
    office = Borderdesk(tmp_path_factory.mktemp("original"))
    office.setup()
    office.open_request(datetime.now(ZoneInfo("Europe/Riga")).date() - timedelta(days=45))
    office.run("backup", "-o", office.data_dir / "backup.zip")
    return office


@pytest.fixture
def working_borderdesk(borderdesk, original):
    """A copy of `original` to do anything with: far quicker than setting one up."""
    if "DATABASE_URL" in borderdesk.env:
        borderdesk.run("restore", original.data_dir / "backup.zip")
    else:
        shutil.copytree(original.data_dir, borderdesk.data_dir)
    return borderdesk


@pytest.fixture(scope="module")
def browser():
    # Playwright keeps an event loop running in this thread. Django then refuses queries unless
    # told otherwise, and gives out new connections, which must be closed before the loop ends.
    with pytest.MonkeyPatch.context() as patch, running(chromium) as browser:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield browser
        connections.close_all()


@pytest.fixture
def page_problems():
    """What went wrong in the browser. A test that expects an entry asserts it, then clears it."""
    problems = []
    yield problems
    assert not problems, "\n".join(problems)


@pytest.fixture
def page(browser, page_problems, request):
    """A Playwright page. If the test also has `live_server`, `page.goto("/")` leads there."""
    options = {}
    if "live_server" in request.fixturenames:
        options["base_url"] = request.getfixturevalue("live_server").url
        request.getfixturevalue("transactional_db")  # So that the page closes before it is emptied.
    with watched_context(browser, page_problems, **options) as context:
        yield context.new_page()


@pytest.fixture
def run_jobs(db):
    """`run_jobs()` does what the assessment workers would, here and now, and returns how many."""
    from django_q.models import OrmQ

    from coordination.services.background import JOB_QUEUE

    def take():
        while connection.run_on_commit:  # A test's own transaction never commits.
            connection.run_on_commit.pop(0)[1]()
        return OrmQ.objects.filter(key=JOB_QUEUE).order_by("pk").first()

    def run():
        done = 0
        while queued := take():
            queued.delete()
            import_string(queued.func())(*queued.args())
            done += 1
        return done

    return run
