"""Mail that goes at once or not at all, and leaves no copy in the outbox."""

from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from coordination.mail import smtp
from coordination.mail.compose import compose
from coordination.models.office import Office
from coordination.rules.faults import Refusal
from coordination.services.outbox import language_of


def is_possible() -> bool:
    """Never in the demo, whose settings hold no mail server."""
    return bool(settings.EMAIL_URL)


def send(letter: str, context: dict[str, Any], *, to: str) -> str:
    """Returns the server's words of acceptance."""
    if not is_possible():
        raise Refusal(_("No mail server is set up."))
    office = Office.current()
    context = {"base_url": settings.BASE_URL} | context
    language = language_of(context.get("user"))
    message = compose(letter, context, office=office, to=to, automatic=True, language=language)
    answer = smtp.send(settings.EMAIL_URL, office.email, to, message.content)
    if answer.result is not smtp.Result.ACCEPTED:
        raise Refusal(_("The message was not sent. %(answer)s") % {"answer": answer.text})
    return answer.text
