import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from coordination.formats.arrangement_file import read_arrangement
from coordination.models.amendments import Amendment
from coordination.models.arrangements import ArrangementVersion
from coordination.web.arrangements.terms_form import initial_from
from tests.browsing import Visit
from tests.cells import sample
from tests.services.arrangements.support import BAND_800, proposed, revised, with_lithuania
from tests.services.register.support import register


@pytest.fixture
def client(administrator, client_of, travel):
    travel("2027-03-10")
    return client_of(administrator)


def on_2019(route):
    return reverse(f"arrangement-{route}", args=[ArrangementVersion.objects.earliest("pk").pk])


def test_the_page_shows_the_terms_and_offers_them_as_a_file(client):
    page = client.get(on_2019("detail")).text
    assert all(each in page for each in ("65 dB(µV/m)", "420–503", "In force"))
    assert read_arrangement(client.get(on_2019("file")).getvalue(), "terms.toml") == revised()


def test_one_tick_in_the_prefilled_form_proposes_the_strict_reading_and_two_consents_settle_it(
    client,
):
    form = client.get(on_2019("revise")).context["form"]
    typed = {field.name: field.value() for field in form if field.value() is not None}
    client.post(
        on_2019("revise"), typed | {"asked_for": "2027-06-01", "periods.strict_reminder": "on"}
    )
    revision = Amendment.objects.get()
    assert revision.new_terms == revised(periods={"strict_reminder": True})
    for country in ("LVA", "EST"):
        answer = {"country": country, "given": "yes", "decided_on": "2027-03-10"}
        response = client.post(reverse("amendment-answer", args=[revision.pk]), answer, follow=True)
    assert "Awaiting its date" in response.text


def test_the_cells_that_would_change_are_shown_and_exported(client, officer):
    register(sample("L001-3"), sample("L004-3"))
    revision = proposed("2027-06-01", by=officer, levels={"border_dbuv_m": 55})
    assert "1 of the 2 cells" in client.get(revision.get_absolute_url()).text
    export = client.get(reverse("amendment-changes", args=[revision.pk]), {"export": "csv"})
    assert b"L001-3,Valka,Alfa Mobilais,LVA,preferential_only,coordinate" in export.getvalue()


def test_an_arrangement_is_added_from_a_file_by_an_administrator_only(client, client_of, approver):
    for each, status in [(client_of(approver), 403), (client, 302)]:
        upload = {"file": SimpleUploadedFile("800.toml", BAND_800)}
        assert each.post(reverse("arrangement-add-file"), upload).status_code == status
    assert "Invented, 800 MHz" in client.get(reverse("arrangement-list")).text


def test_a_new_neighbour_added_by_form_gets_its_next_steps(client):
    typed = initial_from(with_lithuania())
    typed |= {"parties[2].country": "FIN", "code_sets": typed["code_sets"].replace("LTU", "FIN")}
    response = client.post(reverse("arrangement-add"), typed, follow=True)
    added = ArrangementVersion.objects.get(key="invented-ltu").terms
    assert (added.countries, added.levels) == (("LVA", "FIN"), with_lithuania().levels)
    assert reverse("border-load") in response.text
    assert reverse("contact-add") in response.text


def test_each_fault_in_the_form_stands_at_its_field(client):
    wrong = {"parties[2].country": "Lt", "levels.inner_line_km": 0, "code_sets": "LTE A 0-2000 LVA"}
    response = client.post(reverse("arrangement-add"), initial_from(with_lithuania()) | wrong)
    assert response.context["form"].errors == {
        "parties[2].country": ["Give the country as three capital letters, such as LVA."],
        "levels.inner_line_km": ["This must be more than 0."],
        "code_sets": ["Entry 1: This must be at most 1007."],
    }


def test_our_short_notice_comes_back_on_the_form_and_theirs_is_recorded(client):
    short = {"asked_for": "2027-09-09", "notified_on": "2027-03-10"}
    [error] = client.post(on_2019("notice"), short).context["form"].errors["asked_for"]
    assert "2027-09-10 at the earliest" in error
    assert (
        "The earliest lawful date" in client.post(on_2019("their-notice"), short, follow=True).text
    )


def test_a_versions_page_says_which_one_follows_it_and_then_that_it_applies(
    client, officer, travel, administrator
):
    revision = proposed("2027-03-12", by=officer, levels={"border_dbuv_m": 55})
    assert "revision is agreed" not in client.get(on_2019("detail")).text
    for country in ("LVA", "EST"):
        answer = {"country": country, "given": "yes", "decided_on": "2027-03-10"}
        client.post(reverse("amendment-answer", args=[revision.pk]), answer)
    assert "version 2 applies from 2027-03-12" in client.get(on_2019("detail")).text

    travel("2027-03-12")
    client.force_login(administrator)
    page = Visit(client, on_2019("detail"))

    assert "Version 2 has been in force since 2027-03-12" in page.text
    assert "at most 55 dB(µV/m) at the border" in page.follow("Latvia–Estonia, 2100 MHz, v2").text
    assert "do not apply" not in page.text
