import re
import time
from base64 import b32decode

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.contrib.auth import get_user
from django.test import Client
from django.urls import reverse

PASSWORD = "amber coast 2019"
NEW_PASSWORD = "six kilometres inland"


def with_password(user):
    user.set_password(PASSWORD)
    user.save()
    return user


def sign_in(name, password=PASSWORD, **request):
    """A new browser's attempt. The response's `client` is that browser."""
    return Client().post(reverse("account_login"), {"login": name, "password": password}, **request)


def is_signed_in(response):
    return get_user(response.client).is_authenticated


def choose_password(link):
    """Follows a password link in a new browser, and says whether it took the password."""
    client = Client()
    opened = client.get(link)
    if opened.status_code != 302:
        assert "has been used" in opened.text
        return False
    twice = {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD}
    return client.post(opened.url, twice).status_code == 302


def app_code(key):
    """What an authenticator app would show now, by RFC 6238."""
    return TOTP(b32decode(key), 6, SHA1(), 30).generate(time.time()).decode()


def turn_on_two_step(user):
    """Through the pages. Returns the app's key and the recovery codes."""
    client = sign_in(with_password(user).username).client
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    key = client.get(reverse("mfa_activate_totp")).context["form"].secret
    shown = client.post(reverse("mfa_activate_totp"), {"code": app_code(key)}, follow=True)
    return key, shown.context["unused_codes"]


def second_step(name, code):
    return sign_in(name).client.post(reverse("mfa_authenticate"), {"code": code})


def link_in(message):
    return re.search(r"\S+/password/link/\S+", message.get_content())[0]
