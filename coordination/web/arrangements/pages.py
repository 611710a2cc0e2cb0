"""Looking at arrangements, and adding one."""

from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.formats.arrangement_file import read_arrangement, write_arrangement
from coordination.models.accounts import Role
from coordination.models.amendments import Amendment, Forecast
from coordination.models.arrangements import ArrangementVersion
from coordination.models.geography import current_geography
from coordination.models.office import Office
from coordination.rules.amendments import Life, describe, life_on
from coordination.rules.arrangement import Arrangement
from coordination.rules.reading_back import sentences_of
from coordination.services.amendments.forecast import start_trial
from coordination.services.amendments.settling import end_of
from coordination.services.arrangements import TEMPLATES, Gap, add_arrangement, gaps_of, template
from coordination.web.arrangements import forms, terms_form
from coordination.web.downloads import download
from coordination.web.pages import Act, Page, Route


def _with_life(versions: QuerySet[ArrangementVersion]) -> list[tuple[ArrangementVersion, Life]]:
    today = Office.current().today()
    return [(each, life_on(today, each.in_force_from, each.last_day)) for each in versions]


def _amendments() -> QuerySet[Amendment]:
    return Amendment.objects.select_related("version").order_by("-pk")


class ArrangementList(Page):
    template_name = "arrangements/list.html"
    title = _("Arrangements")

    @cached_property
    def arrangements(self) -> list[tuple[ArrangementVersion, Life]]:
        """Of each, the version in force, or else the latest that counts."""
        shown: dict[str, tuple[ArrangementVersion, Life]] = {}
        for version, life in _with_life(ArrangementVersion.objects.all()):
            if version.key not in shown or life in (Life.IN_FORCE, Life.ENDED):
                shown[version.key] = version, life
        return list(shown.values())

    def gaps(self) -> list[Gap]:
        live = (Life.IN_FORCE, Life.COMING)
        return list(gaps_of(version for version, life in self.arrangements if life in live))

    def amendments(self) -> QuerySet[Amendment]:
        return _amendments()


class OnVersion(Route):
    @cached_property
    def version(self) -> ArrangementVersion:
        return get_object_or_404(ArrangementVersion, pk=self.kwargs["pk"])


class ArrangementDetail(OnVersion, Page):
    template_name = "arrangements/detail.html"

    @property
    def title(self) -> str:
        return self.version.terms.short_title

    @cached_property
    def versions(self) -> list[tuple[ArrangementVersion, Life]]:
        return _with_life(ArrangementVersion.objects.filter(key=self.version.key))

    def life(self) -> Life:
        return dict(self.versions)[self.version]

    def is_live(self) -> bool:
        return any(life in (Life.IN_FORCE, Life.COMING) for _version, life in self.versions)

    def end(self) -> date | None:
        return end_of(self.version.key)

    def successor(self) -> tuple[ArrangementVersion, Life] | None:
        """The version in force in this one's place, or else the next that will be."""
        others = [pair for pair in self.versions if pair[0] != self.version]
        wanted = [Life.IN_FORCE, Life.COMING] if self.life() is not Life.COMING else []
        return next((pair for life in wanted for pair in others if pair[1] is life), None)

    def sentences(self) -> list[str]:
        return sentences_of(self.version.terms)

    def terms_in_words(self) -> dict[str, str]:
        return describe(self.version.terms)

    def gaps(self) -> list[Gap]:
        return list(gaps_of([self.version])) if self.is_live() else []

    def amendments(self) -> QuerySet[Amendment]:
        return _amendments().filter(version__key=self.version.key)


class TermsFile(OnVersion):
    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        name = f"{self.version.key}-v{self.version.number}.toml"
        return download(name, write_arrangement(self.version.terms))


def terms_given(data: dict[str, Any]) -> Arrangement:
    """From either kind of form: the one with a file, or the one with every term."""
    if "file" not in data:
        return terms_form.terms_in(data)
    filename, content = data["file"]
    return read_arrangement(content, filename)


class AddFromFile(Act):
    role = Role.ADMINISTRATOR
    template_name = "arrangements/add.html"
    form_class: type[BaseForm] = forms.NewByFileForm
    title = _("Add an arrangement")
    intro = _("Check it against the signed text: once added, only a revision changes its terms.")
    button = _("Add the arrangement")
    done: Any = _("The arrangement was added. The register is judged anew once it is in force.")
    back_url = reverse_lazy("arrangement-list")

    def perform(self, data: dict[str, Any]) -> ArrangementVersion | str:
        terms, first_day = terms_given(data), data["in_force_from"]
        if "try" not in self.request.POST:
            return add_arrangement(terms, first_day, by=self.user)
        self.done = ""
        return reverse("arrangement-trial", args=[start_trial(terms, first_day).pk])


class AddFromForm(AddFromFile):
    form_class = forms.NewByTermsForm
    templates = TEMPLATES

    def get_initial(self) -> dict[str, Any]:
        if (kind := self.request.GET.get("template", "")) in TEMPLATES:
            return terms_form.initial_from(_with_parties_on_file(template(kind)))
        office = Office.current()
        country_name = current_geography().name_of(office.country)
        return terms_form.blank_initial(office.country, country_name, office.name)


def _with_parties_on_file(terms: Arrangement) -> Arrangement:
    for version in ArrangementVersion.objects.order_by("-pk"):
        if set(version.terms.countries) == set(terms.countries):
            return terms.model_copy(update={"parties": version.terms.parties})
    return terms


class OnTrial(Route):
    role = Role.ADMINISTRATOR

    @cached_property
    def forecast(self) -> Forecast:
        return get_object_or_404(Forecast, pk=self.kwargs["pk"], amendment=None)


class Trial(OnTrial, AddFromForm):
    """The terms read back, and what they would do to the register, above the form to mend them."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        added = ArrangementVersion.objects.filter(key=self.forecast.old_terms.key).last()
        return redirect(added) if added else super().get(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        first_day = {"in_force_from": self.forecast.tried_from}
        return terms_form.initial_from(self.forecast.old_terms) | first_day

    def sentences(self) -> list[str]:
        return sentences_of(self.forecast.old_terms)
