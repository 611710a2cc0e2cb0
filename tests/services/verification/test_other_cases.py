from datetime import date

import pytest

from coordination.rules.amendments import Measure
from coordination.services.amendments import proposals
from coordination.services.interference import measuring, steps
from coordination.services.operator_arrangements import acts
from tests.services.interference.support import complaint
from tests.services.operators.support import consented, right_of
from tests.services.verification.support import findings, sql, verify


@pytest.fixture
def arrangement(approver):
    right_of("Alfa Mobilais", "LVA")
    right_of("Delta Mobiil", "EST")
    case = consented(approver)
    acts.end(type(case).objects.get(), date(2027, 6, 1), "The operators agree.", by=approver)


@pytest.fixture
def interference(approver):
    case = complaint(by=approver, received="2027-02-10")
    measuring.strike_out(case, [case.measurements.first()], "Loose cable", by=approver)
    steps.acknowledge(case, on=date(2027, 2, 11), by=approver)


@pytest.fixture
def amendment(approver):
    case = proposals.propose(
        "est-lva-2100", Measure.MUTUAL_CANCELLATION, date(2028, 1, 1), by=approver
    )
    for country in ("LVA", "EST"):
        proposals.answer(
            case, country=country, given=True, decided_on=date(2027, 3, 1), by=approver
        )


@pytest.mark.parametrize(
    ("case", "change", "finding"),
    [
        ("arrangement", "operatorarrangement SET border_dbuv_m = 99", "its levels are not"),
        ("arrangement", "operatorarrangement SET last_day = '2040-01-01'", "range or term"),
        ("arrangement", "operatorarrangement SET ended_after = NULL", "its ended_after, empty"),
        ("arrangement", "operatorarrangement SET area_wkt = 'POINT (1 1)'", "its area_wkt"),
        ("arrangement", "participant SET low_mhz = low_mhz + 1", "its participants are not"),
        ("arrangement", "consent SET decided_on = '2027-01-01'", "consent or refusal of event"),
        ("interference", "complaint SET stage = 'closed'", "its stage, closed"),
        ("interference", "complaint SET frequency_mhz = 2160", "its frequency_mhz, 2160"),
        ("interference", "complaint SET reported_on = '2027-02-01'", "its reported_on"),
        ("interference", "measurement SET field_dbuv_m = 10", "its measurements are not"),
        ("interference", "measurement SET struck_by_id = NULL", "struck out are not so marked"),
        ("amendment", "amendment SET effective_on = '2027-06-01'", "its effective_on"),
        ("amendment", "amendment SET progress = 'withdrawn'", "its progress, withdrawn"),
        ("amendment", "consent SET given = false", "consent or refusal of event"),
        ("amendment", "arrangementversion SET last_day = NULL", "should last until 2027-12-31"),
    ],
)
def test_a_changed_row_is_named(travel, request, case, change, finding):
    travel("2027-03-02")
    request.getfixturevalue(case)
    assert "verifies" in verify()

    sql(f"UPDATE coordination_{change}")

    assert finding in "\n".join(findings())
