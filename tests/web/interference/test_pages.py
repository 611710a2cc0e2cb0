from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from playwright.sync_api import expect

from coordination.models.complaints import Complaint
from tests.cells import sample
from tests.services.interference.support import complaint
from tests.services.register.support import register
from tests.shared import EXAMPLES


def test_a_complaint_goes_from_a_short_draft_to_a_sent_report(approver, page_of, smtp_server):
    register(sample("E001-2"))
    page = page_of(approver)
    page.goto(reverse("complaint-open"))
    page.get_by_label("Subject").fill("Dropped calls")
    page.get_by_label("Centre frequency").fill("2112.5")
    page.get_by_label("Bandwidth (MHz)").fill("5")
    page.get_by_role("button", name="Save the case").click()

    page.get_by_role("link", name="Type a measurement").click()
    typed = {"Latitude": "57°46′11″N", "Longitude": "26,0392", "Antenna": "3", "Field": "70,0"}
    for label, text in typed.items():
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Different points measured: 1.")).to_be_visible()
    expect(page.get_by_role("link", name="Check and send")).to_have_count(0)

    page.get_by_role("link", name="Load a file").click()
    page.get_by_label("CSV file").set_input_files(EXAMPLES / "measurements-invented.csv")
    page.get_by_role("button", name="Load").click()
    expect(page.locator('.map[data-markers="8"]')).to_be_visible()
    expect(page.get_by_text("70.45 dB(µV/m)", exact=True)).to_be_visible()
    expect(page.get_by_text("Predicted for E001-2")).to_be_visible()

    page.get_by_role("link", name="Check and send").click()
    page.get_by_role("button", name="Send the report").click()
    expect(page.locator("h1 .tag")).to_have_text("Reported")
    assert "report of harmful interference" in smtp_server.messages[0]["Subject"]


def test_their_report_is_recorded_corrected_and_answered_through_the_forms(
    officer, client_of, travel
):
    travel("2027-03-10")
    client = client_of(officer)
    form = {"subject": "Noise", "frequency_mhz": 1925, "bandwidth_mhz": 10, "u": "Raised floor"}
    version = client.get(reverse("complaint-receive")).context["form"]["version"].value()
    client.post(
        reverse("complaint-receive"), form | {"version": version, "received_on": "2027-03-09"}
    )
    case = Complaint.objects.get()
    acts = {
        "correct": form | {"x": "Please look"},
        "acknowledge": {"on": "2027-03-10", "tell": "on"},
        "progress": {"on": "2027-03-10", "remedied": "yes", "text": "Done", "tell": "on"},
        "letter": {
            "on": "2027-03-10",
            "text": "Thanks",
            "uploads": SimpleUploadedFile("a.txt", b"a"),
        },
        "close": {"on": "2027-03-10", "text": "Ceased"},
    }
    for name, data in acts.items():
        assert client.post(reverse(f"complaint-{name}", args=[case.pk]), data).status_code == 302
    case.refresh_from_db()
    assert (case.stage, case.items) == ("closed", {"u": "Raised floor", "x": "Please look"})
    # Only an approver may send findings.
    assert [each.purpose for each in case.outgoing_mail.all()] == ["interference/acknowledgement"]


def test_a_faulty_file_comes_back_with_its_row(officer, client_of):
    case = complaint([], by=officer)
    upload = SimpleUploadedFile("drive.csv", b"lat,lon,height,field\n57.77,26.03,3,loud")
    response = client_of(officer).post(reverse("complaint-load", args=[case.pk]), {"file": upload})
    assert [(each.row, each.field) for each in response.context["faults"]] == [(2, "field_dbuv_m")]


def test_the_list_takes_as_many_queries_for_many_cases_as_for_one(
    officer, client_of, django_assert_num_queries
):
    client = client_of(officer)
    complaint([], by=officer)
    with CaptureQueriesContext(connection) as for_one:
        client.get(reverse("complaint-list"))
    expected = len(for_one)
    for _ in range(3):
        complaint([], by=officer)
    with django_assert_num_queries(expected):
        assert client.get(reverse("complaint-list")).text.count("Dropped calls") == 4
