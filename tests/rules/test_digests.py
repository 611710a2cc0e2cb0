import json

from coordination.data import bundled_arrangement
from coordination.rules.digests import digest_of_terms

RELEASED = "b71ed75e90a861c6da7257eb303383f28162f9fbd792da017331e823a81a808b"


def stored():
    return bundled_arrangement().model_dump(mode="json")


def test_the_2019_arrangement_keeps_its_released_digest():
    assert bundled_arrangement().digest == digest_of_terms(stored()) == RELEASED


def test_the_order_in_which_a_database_returns_keys_does_not_matter():
    assert digest_of_terms(json.loads(json.dumps(stored(), sort_keys=True))) == RELEASED


def test_a_key_that_the_release_did_not_know_is_covered():
    assert digest_of_terms(stored() | {"later": 1}) != digest_of_terms(stored() | {"later": 2})
