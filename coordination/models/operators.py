"""Operators, with every name and spelling by which each is known."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.models.base import folded


class Operator(models.Model):
    country = models.CharField(_("country"), max_length=3)
    name = models.CharField(_("name"), max_length=200)
    # Files spell a name with and without its diacritics and capitals.
    folded_name = models.CharField(max_length=800, editable=False)
    # Outcome letters go here, and to none of the contacts.
    email = models.EmailField(_("e-mail address for outcome letters"), blank=True)
    address = models.TextField(_("postal address"), blank=True)
    # The keys of the doubles that were merged into it, under which the record still names them.
    merged_pks = models.JSONField(default=list, editable=False)
    # Look-alikes that staff have told apart from it.
    distinct_from = models.ManyToManyField("self", editable=False)

    class Meta:
        ordering = ["country", "name"]
        constraints = [
            models.UniqueConstraint(name="operator_listed_once", fields=["country", "folded_name"])
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("operator-detail", args=[self.pk])

    @classmethod
    def named(cls, country: str, name: str) -> "Operator | None":
        """By its present name, a former one or another spelling."""
        key = folded(name)
        bearing = models.Q(folded_name=key) | models.Q(other_names__folded_name=key)
        return cls.objects.filter(bearing, country=country).first()

    @classmethod
    def by_name(cls) -> dict[tuple[str, str], "Operator"]:
        """Every operator under its country and each of its folded names."""
        operators = cls.objects.prefetch_related("other_names")
        return {(each.country, folded(name)): each for each in operators for name in each.all_names}

    @property
    def all_names(self) -> list[str]:
        """The present one first."""
        return [self.name, *(each.name for each in self.other_names.all())]


class OperatorName(models.Model):
    """A former name of an operator, or another spelling that files use."""

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="other_names")
    country = models.CharField(max_length=3)
    name = models.CharField(max_length=200)
    folded_name = models.CharField(max_length=800)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(name="other_name_once", fields=["country", "folded_name"])
        ]

    def __str__(self) -> str:
        return self.name


class OperatorContact(models.Model):
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="contacts")
    name = models.CharField(_("name or department"), max_length=200)
    email = models.EmailField(_("e-mail address"), blank=True)
    telephone = models.CharField(_("telephone"), max_length=50, blank=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.name, self.email, self.telephone)))
