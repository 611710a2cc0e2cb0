from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class AmendmentEvent(TextChoices):
    DRAFTED = "amendment.drafted", _("Drafted")
    RECEIVED = "amendment.received", _("The neighbour's proposal recorded")
    NOTICE_RECEIVED = "amendment.notice_received", _("Notice of cancellation received")
    ISSUED = "amendment.issued", _("Issued to the neighbour")
    SETTLED = "amendment.settled", _("Settled, to take effect")
    NOT_GIVEN = "amendment.not_given", _("The notice was not given")
    CONFIRMED = "amendment.confirmed", _("Confirmation issued")
    TOOK_EFFECT = "amendment.took_effect", _("Took effect")
    WITHDRAWN = "amendment.withdrawn", _("Withdrawn")
    LAPSED = "amendment.lapsed", _("Overtaken by an earlier cancellation")
