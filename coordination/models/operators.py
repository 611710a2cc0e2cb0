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
        return cls.objects.filter(country=country, folded_name=folded(name)).first()


class OperatorContact(models.Model):
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="contacts")
    name = models.CharField(_("name or department"), max_length=200)
    email = models.EmailField(_("e-mail address"), blank=True)
    telephone = models.CharField(_("telephone"), max_length=50, blank=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.name, self.email, self.telephone)))
