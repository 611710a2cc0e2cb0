"""Template tags for documents that are being made, and for those that came signed."""

from django import template

from coordination.services.inbox.attachments import signings
from coordination.web.paperwork import progress_of

register = template.Library()
register.inclusion_tag("paperwork/case.html", name="case_progress")(progress_of)
register.filter("signings", lambda enclosures: list(signings(enclosures)))
