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
