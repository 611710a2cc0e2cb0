"""Entering rules by form, reading them back, and trying them on the register."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from coordination.models.amendments import Amendment, Forecast
from coordination.models.arrangements import ArrangementVersion
from coordination.services.arrangements import add_arrangement
from tests.arrangements import IN_TDD, template, template_path
from tests.browsing import Visit
from tests.cells import sample
from tests.services.register.support import on_file, register

TRY = "Read it back"


@pytest.fixture
def form(administrator, client_of):
    return Visit(client_of(administrator), reverse("arrangement-add"))


def tried(form, **typed):
    return form.submit(**form.button(TRY), **typed)


def from_template(form, kind):
    return Visit(form.client, reverse("arrangement-add", query={"template": kind}))


@pytest.mark.parametrize("kind", ["fdd", "tdd", "gsm"])
def test_a_template_comes_through_form_and_trial_whole_with_the_parties_on_file(form, kind):
    parties = ArrangementVersion.objects.get().terms.model_dump()["parties"]

    from_template(form, kind).press(TRY).submit()

    assert ArrangementVersion.objects.latest("pk").terms == template(kind, parties=parties)


def test_a_trial_reads_the_terms_back_and_changes_nothing(form):
    register(sample("L001-1", **IN_TDD), sample("L004-3"))
    further = {
        "rules[4].limits": "30,5 dB(µV/m) at the border, −2 at 12,5 km",
        "rules[4].when.technologies": "nr",
        "rules[4].when.aligned": "False",
        "rules[2].is_removed": "on",
    }

    page = tried(from_template(form, "tdd"), **further)

    assert (
        "Under rule 3, a cell that is NR and not aligned needs no coordination if its field is at "
        "most 30.5 dB(µV/m) at the border and -2 dB(µV/m) on the 12.5 km line, per 5 MHz."
    ) in page.text
    assert "transmit and receive in 3400–3800 MHz (TDD)" in page.text
    assert "1 of the 1 cells" in page.text
    assert "Not covered → Needs coordination 1" in page.text
    assert "rules[5].limits" in page.values
    assert "L001-1" in page.follow("See, filter").text
    assert (ArrangementVersion.objects.count(), on_file().verdict) == (1, "not_covered")


def test_a_file_can_be_tried_too_and_its_trial_leads_to_it_once_added(form):
    upload = SimpleUploadedFile("gsm.toml", template_path("gsm").read_bytes())
    page = tried(Visit(form.client, reverse("arrangement-add-file")), file=upload)
    trial = page.address

    assert "The preferential blocks of Estonia are 937.5–954.9 MHz." in page.text
    assert Visit(form.client, page.submit().address).address == Visit(form.client, trial).address


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"rules[2].limits": "55 40"}, "“55 40” is not in the form 41 at 6 km."),
        ({"rules[2].limits": ""}, "Limits (dB(µV/m)): This is missing."),
        ({"rules[2].limits": "55 at 0 km; 40 at 0 km"}, "A rule has one limit for each line."),
        ({"rules[2].limits": "55 at 0 km; 40 at 900 km"}, "Entry 2: This must be at most 100."),
        ({"rules[2].when.block": "on"}, "Rule 2 asks for preferential_blocks"),
        ({"preferential_blocks": "LVA"}, "is not in the form 925.1-937.5 LVA."),
        ({"preferential_blocks": "3500-3400 LVA"}, "Entry 1: A block runs from low to high."),
        ({"levels.border_dbuv_m": "65"}, "either rules or one pair of levels"),
        ({"transmit_band_mhz": "2110-2170"}, "already covers LTE"),
        ({"in_force_from": "2019-01-01"}, "before it was signed"),
    ],
)
def test_a_slip_comes_back_on_the_form_as_typed(form, slip, message):
    page = tried(from_template(form, "tdd"), **slip)

    assert message in page.text
    assert all(page.values[name] in (typed, [typed]) for name, typed in slip.items())
    assert not Forecast.objects.exists()


def test_a_fault_stands_at_its_own_rule_after_an_earlier_one_is_removed(form):
    typed = from_template(form, "tdd").values | {"rules[1].is_removed": "on"}
    response = form.client.post(form.address, typed | {"rules[3].limits": "250 at 0 km"})

    assert list(response.context["form"].errors) == ["rules[3].limits"]


def test_a_rule_is_revised_by_form_with_its_forecast(form):
    version = add_arrangement(template("tdd"), by=None)
    register(sample("L001-1", **IN_TDD))
    page = Visit(form.client, reverse("arrangement-revise", args=[version.pk]))

    page.submit(asked_for="2040-01-01", **{"rules[3].limits": "140 at 0 km"})

    assert [change.term for change in Amendment.objects.get().changes] == ["Rule 3"]
    assert "at most 140 dB(µV/m) at the border" in page.text
    assert "Needs coordination → Free 1" in page.text
