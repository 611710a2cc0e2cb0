import pytest

from coordination.mail import smtp


@pytest.mark.parametrize("password", ["s3cret/x", "s3cret#x", "[s3cret]"])
def test_a_malformed_address_is_reported_without_its_password(password):
    answer = smtp.send(f"smtp://user:{password}@127.0.0.1:1", "a@lv.example", "b@ee.example", b"")
    assert "percent-encoded" in answer.text
    assert "s3cret" not in answer.text
