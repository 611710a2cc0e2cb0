"""Personal tokens for the API and the calendar feed."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import User
from coordination.models.base import one_of


class Purpose(models.TextChoices):
    """A calendar's address is handed to other services, so it must not open the API."""

    API = "api", _("API token")
    CALENDAR = "calendar", _("Calendar address")


class TokenQuerySet(models.QuerySet["Token"]):
    def live(self) -> "TokenQuerySet":
        return self.filter(revoked_at=None, user__is_active=True)


class Token(models.Model):
    """A secret with which a program acts as one user. Only its SHA-256 is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    purpose = models.CharField(max_length=10, choices=Purpose)
    name = models.CharField(max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    last_used_on = models.DateField(null=True)
    revoked_at = models.DateTimeField(null=True)

    objects = TokenQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [one_of("purpose", Purpose)]

    def __str__(self) -> str:
        return self.name
