"""Silence must be real before it counts as consent."""

from coordination.models.requests import Hold, Request


def reason_to_hold(request: Request) -> Hold | None:
    """Asked only of our own requests, once their final day is over."""
    return Hold.DELAYED if request.delivery_delayed else None
