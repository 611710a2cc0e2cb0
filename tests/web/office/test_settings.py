from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from coordination.documents.pdf import render_pdf
from coordination.models.events import Event
from coordination.models.files import StoredFile
from coordination.models.office import Contact, Office
from tests.conftest import NEIGHBOUR_EMAIL

PARTICULARS = {
    "name": "Sakaru birojs",
    "address": "Rīga",
    "email": "desk@lv.example",
    "time_zone": "Europe/Tallinn",
    "separate_approver": "on",
}
DEPUTY = {"country": "EST", "name": "Deputy", "email": "deputy@ee.example"}


@pytest.fixture
def post(administrator, client_of):
    client = client_of(administrator)
    return lambda route, *pk, **data: client.post(reverse(route, args=pk), data, follow=True)


def picture(kind, size=(60, 20)):
    content = BytesIO()
    Image.linear_gradient("L").resize(size).save(content, kind)
    return content.getvalue()


def test_a_change_is_recorded_once_with_both_values(post):
    post("office-change", **PARTICULARS)
    post("office-change", **PARTICULARS)

    assert Office.current().separate_approver
    text = Event.objects.get(kind="office.changed").text
    assert "time zone: “Europe/Riga” → “Europe/Tallinn”" in text


@pytest.mark.parametrize(
    "mistake", [{"time_zone": "Europe/Valka"}, {"email": "desk"}, {"name": ""}]
)
def test_a_mistake_is_named_and_changes_nothing(post, office, mistake):
    response = post("office-change", **PARTICULARS | mistake)

    assert list(response.context["form"].errors) == list(mistake)
    assert Office.current().name == office.name


@pytest.mark.parametrize(("kind", "name"), [("PNG", "logo.png"), ("JPEG", "logo.jpg")])
def test_a_logo_is_stored_under_the_name_of_what_it_is(post, kind, name):
    post("logo-set", logo=SimpleUploadedFile("emblem.html", picture(kind)))

    assert Office.current().logo.name == name
    assert list(Event.objects.last().files.all()) == [Office.current().logo]


@pytest.mark.parametrize(
    "content",
    [
        b"<svg/>",
        picture("GIF"),
        picture("PNG")[:60],
        picture("JPEG")[:-40],
        picture("PNG", (4001, 1)),
    ],
    ids=["svg", "gif", "cut png", "cut jpeg", "too wide"],
)
def test_anything_but_a_whole_png_or_jpeg_is_refused(post, content):
    response = post("logo-set", logo=SimpleUploadedFile("logo.png", content))

    assert list(response.context["form"].errors) == ["logo"]
    assert not StoredFile.objects.exists()


def test_a_cut_picture_is_still_refused_once_a_pdf_has_been_made(post):
    render_pdf("pdf/base.html", {})

    post("logo-set", logo=SimpleUploadedFile("logo.png", picture("PNG")[:60]))

    assert Office.current().logo is None


def test_a_removed_logo_stays_on_the_record(post):
    post("logo-set", logo=SimpleUploadedFile("logo.png", picture("PNG")))

    post("logo-remove")

    assert Office.current().logo is None
    assert Event.objects.get(kind="office.logo_set").files.get().read() == picture("PNG")


def test_a_further_contact_leaves_the_addressee_as_it_is(post):
    post("contact-add", **DEPUTY)

    assert Contact.objects.count() == 2
    assert Contact.addressee_in("EST").email == NEIGHBOUR_EMAIL


def test_a_new_addressee_replaces_the_old_one_who_may_then_be_removed(post):
    old = Contact.objects.get()
    post("contact-add", **DEPUTY)

    post("contact-change", Contact.objects.get(name="Deputy").pk, **DEPUTY, is_addressee="on")
    post("contact-remove", old.pk)

    assert Contact.objects.get() == Contact.addressee_in("EST") != old
    kinds = Event.objects.filter(kind__startswith="contact").values_list("kind", flat=True)
    assert list(kinds) == ["contact.added", "contact.changed", "contact.removed"]


def test_a_country_is_never_left_without_an_addressee(post):
    only = Contact.objects.get()

    assert "First make another" in post("contact-remove", only.pk).text
    assert "First make another" in post("contact-change", only.pk, **DEPUTY).text
    assert Contact.addressee_in("EST").email == NEIGHBOUR_EMAIL


@pytest.mark.parametrize("mistake", [{"email": NEIGHBOUR_EMAIL.upper()}, {"country": "LVA"}])
def test_a_repeated_address_or_our_own_country_is_refused(post, mistake):
    response = post("contact-add", **DEPUTY | mistake)

    assert list(response.context["form"].errors) == list(mistake)
