"""The files in deploy/ and the wheel, tried with the programs that will read them."""

import http.client
import ssl
import subprocess
import sys
import zipfile

import pytest
from django.conf import settings
from django.shortcuts import resolve_url

from tests.servers.base import HOST, NotInstalled, Process, find_program, free_port
from tests.shared import PROJECT

DEPLOY = PROJECT / "deploy"


def program(name):
    try:
        return find_program(name, also_in=["/usr/sbin"])
    except NotInstalled as absent:
        pytest.skip(str(absent))


def nginx(folder, port, upstream_port):
    """deploy/nginx.conf with only its ports and paths changed."""
    request = f"req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:{HOST}"
    files = ["-keyout", folder / "key.pem", "-out", folder / "certificate.pem"]
    subprocess.run([program("openssl"), *request.split(), *files], check=True, capture_output=True)
    site = (
        (DEPLOY / "nginx.conf")
        .read_text()
        .replace("listen 80;", f"listen {HOST}:{free_port()};")
        .replace("listen 443", f"listen {HOST}:{port}")
        .replace(":8000", f":{upstream_port}")
        .replace("/etc/ssl/borderdesk", str(folder))
    )
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
    config = folder / "nginx.conf"
    config.write_text(f"daemon off; pid pid; events {{}} http {{ {temporary} {site} }}")
    return Process([program("nginx"), "-p", folder, "-c", config, "-e", "stderr"], port=port)


def test_behind_the_nginx_example_pages_are_served_as_https(working_borderdesk, tmp_path):
    office, port = working_borderdesk, free_port()
    office.env["BORDERDESK_URL"] = f"https://{HOST}:{port}"
    office.run("check", "--deploy", "--fail-level", "WARNING")
    with nginx(tmp_path, port, office.serve("--web-only").port):
        trust = ssl.create_default_context(cafile=tmp_path / "certificate.pem")
        client = http.client.HTTPSConnection(HOST, port, context=trust)
        client.request("GET", resolve_url(settings.LOGIN_URL))
        page = client.getresponse()
        client.close()
    assert page.status == 200  # Not a redirect to HTTPS, which would never end.
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "Secure" in page.headers["Set-Cookie"]


def test_nginx_logs_no_secret_address_while_borderdesk_is_down(tmp_path):
    port = free_port()
    paths = ("/calendar/s3cret.ics", "/welcome/s3cret/", "/account/password/link/1-s3cret/")
    with nginx(tmp_path, port, free_port()) as proxy:
        trust = ssl.create_default_context(cafile=tmp_path / "certificate.pem")
        for path in (*paths, "/requests/"):
            client = http.client.HTTPSConnection(HOST, port, context=trust)
            client.request("GET", path)
            assert client.getresponse().status == 502
            client.close()
        proxy.wait_for_output("GET /requests/")
        assert "s3cret" not in proxy.output


def test_systemd_accepts_the_units(tmp_path):
    for unit in DEPLOY.glob("*.service"):
        text = unit.read_text().replace("/opt/borderdesk/bin/borderdesk", sys.executable)
        (tmp_path / unit.name).write_text(text)
    units = [tmp_path / "borderdesk-web.service", tmp_path / "borderdesk-worker@sweep.service"]
    done = subprocess.run([program("systemd-analyze"), "verify", *units], capture_output=True)
    assert done.returncode == 0
    assert b"borderdesk" not in done.stderr


def test_the_wheel_holds_all_that_pages_and_assessments_need(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=PROJECT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        packed = set(wheel.namelist())
    needed = {
        "coordination/" + str(path.relative_to(PROJECT)).removeprefix("coordination/")
        for folder in ("coordination", "examples", "static", "templates")
        for path in (PROJECT / folder).rglob("*.*")
        if path.is_file() and path.suffix != ".pyc"
    }
    assert needed <= packed
