import pytest
from django.core.exceptions import ImproperlyConfigured

from coordination.site.web_settings import tile_origin


@pytest.mark.parametrize(
    ("address", "origin"),
    [
        ("https://tiles.example/{z}/{x}/{y}.png?key=secret", "https://tiles.example"),
        ("https://{s}.tiles.example:8443/{z}/{x}/{y}.png", "https://*.tiles.example:8443"),
    ],
)
def test_the_content_policy_admits_the_tile_servers_origin_alone(address, origin):
    assert tile_origin(address) == origin


@pytest.mark.parametrize("address", ["tiles.example/{z}", "https://user:secret@tiles.example/"])
def test_a_tile_address_that_no_browser_could_use_is_refused_at_start(address):
    with pytest.raises(ImproperlyConfigured, match="BORDERDESK_TILE_URL"):
        tile_origin(address)
