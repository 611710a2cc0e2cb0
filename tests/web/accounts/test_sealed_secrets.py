"""A backup that is separated from its key gives away no second step."""

from importlib import import_module
from io import BytesIO

from allauth.mfa.models import Authenticator
from django.apps import apps
from django.db import connection
from django.urls import reverse

from coordination.services import credentials, sealing
from coordination.services.backups import tables
from tests.shared import PROJECT
from tests.web.accounts.support import (
    app_code,
    is_signed_in,
    second_step,
    sign_in,
    turn_on_two_step,
)


def backed_up():
    kept = BytesIO()
    tables.dump(Authenticator, connection, kept)
    return kept.getvalue().decode()


def test_a_backup_holds_neither_the_apps_key_nor_the_seed_of_the_codes(officer):
    key, _codes = turn_on_two_step(officer)
    seed = sealing.unseal(Authenticator.objects.get(type="recovery_codes").data["seed"])

    assert key not in backed_up()
    assert seed not in backed_up()


def test_without_the_key_nobody_gets_in_until_an_administrator_acts(
    officer, administrator, client_of, settings
):
    key, codes = turn_on_two_step(officer)
    settings.TWO_STEP_KEY = "the key of another machine"

    for code in (app_code(key), codes[0]):
        refused = second_step("officer", code)
        assert not is_signed_in(refused)
        assert "cannot be checked" in refused.client.get(refused.url, follow=True).text
    assert "another key: officer" in client_of(administrator).get(reverse("status")).text

    credentials.remove_second_factor(officer, by=administrator)
    assert is_signed_in(sign_in("officer"))


def test_secrets_that_were_stored_in_clear_are_sealed_by_the_upgrade(officer):
    key, codes = turn_on_two_step(officer)
    for each in Authenticator.objects.all():
        name = "secret" if each.type == "totp" else "seed"
        each.data[name] = sealing.unseal(each.data[name])
        each.save()
    assert key in backed_up()

    [file] = (PROJECT / "coordination/migrations").glob("*_seal_two_step_secrets.py")
    import_module(f"coordination.migrations.{file.stem}").seal_all(apps, None)

    assert backed_up().count("sealed:") == 2
    assert is_signed_in(second_step("officer", app_code(key)))
    assert is_signed_in(second_step("officer", codes[0]))
