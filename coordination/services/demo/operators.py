"""Six invented operators, their rights, and operator arrangements at each stage."""

from dataclasses import replace
from datetime import date, timedelta

import shapely

from coordination.models.arrangements import ArrangementVersion
from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.operators import Operator
from coordination.rules.bands import Band
from coordination.rules.cells import CellData
from coordination.services.assessments import assess
from coordination.services.delivery import deliver_due
from coordination.services.demo.stage import Stage
from coordination.services.operator_arrangements import acts, proposals
from coordination.services.operator_arrangements.records import issue_consent_records
from coordination.services.operator_arrangements.turns import follow_validity
from coordination.services.operators import directory, rights
from coordination.services.register.entries import enter
from coordination.services.register.judging import judge_owed

LOW, MIDDLE, HIGH = Band(2110, 2130), Band(2130, 2150), Band(2150, 2170)
# Country, name, block, and the days for which the right still runs.
OPERATORS = (
    ("LVA", "Alfa Mobilais", LOW, 3300),
    ("LVA", "Beta Sakari", MIDDLE, 2200),
    ("LVA", "Gamma Tīkli", HIGH, 1500),
    ("EST", "Delta Mobiil", LOW, 2900),
    ("EST", "Epsilon Side", MIDDLE, 1800),
    ("EST", "Zeeta Võrgud", HIGH, 80),
)
# Neither holds a sample cell that needs coordination, so those keep their expected verdicts.
AROUND_APE = shapely.box(26.55, 57.48, 26.85, 57.66)
AROUND_NAUKSENI = shapely.box(25.38, 57.84, 25.62, 58.05)


def populate(stage: Stage) -> None:
    today = Office.current().today()
    with stage.days_ago(390):
        alfa, beta, gamma, delta, epsilon, zeeta = (
            _operator(stage, country, name, band, today + timedelta(days=days))
            for country, name, band, days in OPERATORS
        )
    with stage.days_ago(300):
        lapsing = _signed(stage, "Ape and Mõniste", gamma, zeeta, HIGH, AROUND_APE)
        lapsed = _signed(stage, "Naukšēni and Karksi", alfa, delta, LOW, AROUND_NAUKSENI)
        _ask(stage, lapsing, lapsed)
    with stage.days_ago(280):
        for arrangement in (lapsing, lapsed):
            _consent(stage, arrangement)
        issue_consent_records()
        follow_validity()
        deliver_due()
    with stage.days_ago(270):
        assessed = assess(_stronger_cells(stage))
        enter([each for toward in assessed for each in toward], by=stage.officer, source="Demo")
    with stage.days_ago(9):
        _ask(stage, _signed(stage, "Gulf of Riga coast", beta, epsilon, MIDDLE, None))
    with stage.days_ago(2):
        _transfer_recorded_late(stage, delta, epsilon, today - timedelta(days=6))


def _operator(stage: Stage, country: str, name: str, band: Band, last_day: date) -> Operator:
    word, by = name.split()[0].lower(), stage.officer
    operator = directory.add_operator(country, name, f"spectrum@{word}.example", by=by)
    directory.add_contact(operator, "Radio planning", f"planning@{word}.example", by=by)
    grant = rights.Grant(
        transmit=band, first_day=date(2018, 1, 1), last_day=last_day, licence=f"DEMO-{word.upper()}"
    )
    rights.grant(operator, grant, by=by)
    return operator


def _signed(
    stage: Stage,
    title: str,
    ours: Operator,
    theirs: Operator,
    band: Band,
    area: shapely.Polygon | None,
) -> OperatorArrangement:
    proposal = proposals.Proposal(
        title=title,
        version=ArrangementVersion.objects.earliest("pk"),
        band=band,
        participants=[(ours, band), (theirs, band)],
        border_dbuv_m=75,
        inner_dbuv_m=49,
        first_day=Office.current().today(),
        area=area,
    )
    arrangement = proposals.propose(proposal, by=stage.officer)
    text = f"Invented. Stands for the text that {ours} and {theirs} would sign.\n"
    proposals.attach_signed_text(arrangement, "signed-text.txt", text.encode(), by=stage.officer)
    return arrangement


def _ask(stage: Stage, *arrangements: OperatorArrangement) -> None:
    for each in arrangements:
        acts.ask_for_consent(each, by=stage.approver)
    deliver_due()


def _consent(stage: Stage, arrangement: OperatorArrangement) -> None:
    today = Office.current().today()
    for country, day in (("EST", today - timedelta(days=3)), ("LVA", today)):
        acts.record_answer(
            arrangement, country=country, given=True, decided_on=day, by=stage.approver
        )


def _stronger_cells(stage: Stage) -> list[CellData]:
    """Further sectors at two sample sites, strong enough to need the operators' own levels."""
    ape, naukseni = stage.cells("L002-3", "L005-1")
    return [
        replace(ape, cell_id="L002-4", erp_dbw=27.0, pci=15),
        replace(naukseni, cell_id="L005-4", frequency_mhz=2117.5, erp_dbw=33.0, pci=21),
        replace(naukseni, cell_id="L005-5", frequency_mhz=2122.5, erp_dbw=34.0, pci=24),
    ]


def _transfer_recorded_late(stage: Stage, seller: Operator, buyer: Operator, on: date) -> None:
    part = Band(2125, 2130)
    rights.transfer(seller.rights.get(), buyer, on, "Sold (invented).", part, by=stage.officer)
    follow_validity()
    judge_owed()
    follow_validity()
    deliver_due()
