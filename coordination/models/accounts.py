"""Users and their roles."""

from datetime import date

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from coordination.models.base import one_of


class Role(models.TextChoices):
    """Each role may do all that those above it may."""

    VIEWER = "viewer", _("Viewer")
    OFFICER = "officer", _("Officer")
    APPROVER = "approver", _("Approver")
    ADMINISTRATOR = "administrator", _("Administrator")


class User(AbstractUser):
    role = models.CharField(_("role"), max_length=20, choices=Role, default=Role.VIEWER)
    language = models.CharField(_("language"), max_length=5, blank=True)
    # The last day of an absence, during which their cases show to everyone.
    away_until = models.DateField(null=True, blank=True)

    class Meta:
        constraints = [
            one_of("role", Role),
            models.UniqueConstraint(
                Lower("email"), name="one_user_an_address", condition=~models.Q(email="")
            ),
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def has_role(self, least: Role) -> bool:
        return Role.values.index(self.role) >= Role.values.index(least)

    def is_away(self, on: date) -> bool:
        return self.away_until is not None and on <= self.away_until
