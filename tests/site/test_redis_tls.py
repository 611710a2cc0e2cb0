"""The form of REDIS_URL that the status page asks for does check the certificate."""

import subprocess

import pytest
import redis
from kombu import Connection
from kombu.exceptions import OperationalError

from coordination.services import health
from tests.servers.base import HOST, Process, free_port
from tests.site.test_deployment import program


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Its certificate is its own authority."""
    folder, port = tmp_path_factory.mktemp("redis"), free_port()
    request = f"req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:{HOST}"
    files = ["-keyout", "key.pem", "-out", "ca.pem"]
    command = [program("openssl"), *request.split(), *files]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    tls = "--port 0 --tls-cert-file ca.pem --tls-key-file key.pem --tls-auth-clients no"
    command = [program("redis-server"), "--bind", HOST, "--tls-port", port, *tls.split()]
    with Process([*command, "--save", ""], port=port, cwd=folder):
        yield f"rediss://{HOST}:{port}/0", folder / "ca.pem"


def celery_connects(url):
    with Connection(url) as broker:
        try:
            broker.ensure_connection(max_retries=0)
        except OperationalError:
            return False
    return True


@pytest.mark.parametrize(
    ("options", "is_unsafe"),
    [("", True), ("?ssl_cert_reqs=none", True), ("?ssl_cert_reqs=required", False)],
)
def test_the_warning_shows_just_where_a_strangers_certificate_is_taken(
    server, settings, options, is_unsafe
):
    settings.REDIS_URL = server[0] + options

    assert celery_connects(settings.REDIS_URL) == bool(health.unsafe_settings()) == is_unsafe


def test_the_safe_form_serves_the_queue_and_the_cache(server, settings):
    settings.REDIS_URL = "{}?ssl_cert_reqs=required&ssl_ca_certs={}".format(*server)

    assert celery_connects(settings.REDIS_URL)
    with redis.Redis.from_url(settings.REDIS_URL) as cache:
        assert cache.ping()
    assert health.unsafe_settings() == []
