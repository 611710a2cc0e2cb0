"""The base of every kind of case: its reference, neighbour and owner."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.text import get_valid_filename
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import User


class Case(models.Model):
    """Any matter between the two offices. It has a reference, a timeline, mail and files."""

    class Kind(models.TextChoices):
        REQUEST = "request", _("Coordination request")
        OPERATOR_ARRANGEMENT = "operator-arrangement", _("Operator arrangement")
        COMPLAINT = "complaint", _("Interference case")
        AMENDMENT = "amendment", _("Revision or cancellation")
        LIST_REVIEW = "list-review", _("Review of an operator's cells")

    kind = models.CharField(max_length=30, choices=Kind)
    reference = models.CharField(_("reference"), max_length=80, unique=True)
    neighbour = models.CharField(_("neighbour"), max_length=3)
    prepared_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # Who looks after it: at first, whoever opened it.
    owner = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    search_text = models.TextField(blank=True)
    # Counts changes, so that an act based on an outdated page is noticed.
    edition = models.PositiveIntegerField(default=0)
    # The last of them that a person made. The sweep's own do not outdate a form.
    staff_edition = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.reference

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self._state.adding:
            self.owner_id = self.prepared_by_id
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse(f"{self.kind}-detail", args=[self.pk])

    def file_name(self, ending: str) -> str:
        return get_valid_filename(f"{self.reference.replace('/', '-')}{ending}")
