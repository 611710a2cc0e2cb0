"""Addresses whose domain has letters beyond ASCII, such as `sagedus@järelevalve.example`."""


def on_the_wire(address: str) -> str:
    """The address with its domain as SMTP and headers carry it (RFC 5890)."""
    name, at, domain = address.rpartition("@")
    try:
        return name + at + domain.encode("idna").decode()
    except UnicodeError:
        return address
