from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.models.base import folded


class Operator(models.Model):
    country = models.CharField(_("country"), max_length=3)
    name = models.CharField(_("name"), max_length=200)
    # Files spell a name with and without its diacritics and capitals.
    folded_name = models.CharField(max_length=800, editable=False)
    email = models.EmailField(_("e-mail address"), blank=True)

    class Meta:
        ordering = ["country", "name"]
        constraints = [
            models.UniqueConstraint(name="operator_listed_once", fields=["country", "folded_name"])
        ]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def named(cls, country: str, name: str) -> "Operator | None":
        return cls.objects.filter(country=country, folded_name=folded(name)).first()
