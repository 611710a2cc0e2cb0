"""Compares e-mail addresses and domains, such as `sagedus@järelevalve.example`."""

from collections.abc import Iterable


def on_the_wire(address: str) -> str:
    """The address with its domain as SMTP and headers carry it (RFC 5890)."""
    name, at, domain = address.rpartition("@")
    try:
        return name + at + domain.encode("idna").decode()
    except UnicodeError:
        return address


def spellings(address: str) -> set[str]:
    """The address in lower case, as people write it and as servers do."""
    return {address.lower(), on_the_wire(address).lower()}


def domains_of(addresses: Iterable[str]) -> tuple[str, ...]:
    """The endings, for `str.endswith`, of any address at their domains or below them."""
    domains = {x.rpartition("@")[2] for each in addresses for x in spellings(each)}
    return tuple(mark + domain for domain in domains for mark in "@.")
