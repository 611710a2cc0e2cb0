from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class IncomingEvent(TextChoices):
    ACKNOWLEDGED = "incoming.acknowledged", _("Receipt acknowledged")
    DATA_ASKED = "incoming.data_asked", _("More data asked for")
    DATA_COMPLETED = "incoming.data_completed", _("Data completed")
    CONSULTED = "incoming.consulted", _("Operator consulted")
    VIEW_GIVEN = "incoming.view_given", _("Operator's view recorded")
    ANSWER_PREPARED = "incoming.answer_prepared", _("Answer prepared")
    SUPPRESSED = "incoming.suppressed", _("Cells suppressed by the neighbour")
