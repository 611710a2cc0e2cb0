"""The office itself, and its contacts at the neighbouring administrations."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.models.files import StoredFile
from coordination.rules.faults import Refusal

_kept: ContextVar["Office | None"] = ContextVar("office", default=None)


class Office(models.Model):
    """The one administration that this installation serves."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    country = models.CharField(_("country"), max_length=3)
    name = models.CharField(_("name of the office"), max_length=300)
    email = models.EmailField(_("e-mail address of the office"))
    address = models.TextField(_("postal address"), blank=True)
    time_zone = models.CharField(_("time zone"), max_length=64)
    signatory_name = models.CharField(max_length=200, blank=True)
    signatory_title = models.CharField(max_length=200, blank=True)
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    separate_approver = models.BooleanField(
        _("the approver must not be the preparer"), default=False
    )
    requires_two_step = models.BooleanField(_("two-step sign-in is required"), default=False)
    # For requests in a band with no arrangement.
    reply_days = models.PositiveSmallIntegerField(default=45)
    reminder_days = models.PositiveSmallIntegerField(default=20)
    # What a proposed answer rests on. Neither is any part of an arrangement.
    tolerated_excess_db = models.FloatField(default=3)
    greatest_cut_db = models.FloatField(default=10)
    receiver_environment = models.CharField(
        _("receiver's surroundings"), max_length=20, default="rural"
    )
    receiver_clutter_m = models.FloatField(_("clutter at the receiver (m)"), null=True, blank=True)
    transmitter_clutter_m = models.FloatField(
        _("clutter at the transmitter (m)"), null=True, blank=True
    )

    class Meta:
        constraints = [models.CheckConstraint(name="one_office", condition=models.Q(id=1))]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Office":
        if office := _kept.get() or cls.objects.first():
            return office
        raise Refusal(gettext("The office is not set up yet. Run the setup command first."))

    @contextmanager
    def kept(self) -> Iterator[None]:
        """For work that only reads: `current` answers without a query meanwhile."""
        token = _kept.set(self)
        try:
            yield
        finally:
            _kept.reset(token)

    @property
    def language(self) -> str:
        """That of its letters to its own operators."""
        return {"LVA": "lv", "EST": "et"}.get(self.country, "en")

    @property
    def own_periods(self) -> dict[str, int]:
        return {"reply_days": self.reply_days, "reminder_days": self.reminder_days}

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def date_of(self, moment: datetime) -> date:
        """Every legal date is a calendar date in the office's own time zone."""
        return moment.astimezone(self.zone).date()

    def today(self) -> date:
        return self.date_of(timezone.now())


class Contact(models.Model):
    """A known address at a neighbouring administration."""

    country = models.CharField(_("country"), max_length=3)
    name = models.CharField(_("name"), max_length=300)
    email = models.EmailField(_("e-mail address"))
    is_addressee = models.BooleanField(_("our letters go to this address"), default=False)

    class Meta:
        ordering = ["country", "-is_addressee", "name"]
        constraints = [
            models.UniqueConstraint(name="contact_listed_once", fields=["country", "email"]),
            models.UniqueConstraint(
                name="one_addressee_a_country",
                fields=["country"],
                condition=models.Q(is_addressee=True),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} <{self.email}>"

    @classmethod
    def addressee_in(cls, country: str) -> "Contact":
        if contact := cls.objects.filter(country=country, is_addressee=True).first():
            return contact
        raise Refusal(
            gettext("No contact is on file for %(country)s. An administrator can add one.")
            % {"country": country}
        )
