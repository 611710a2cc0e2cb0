"""The templates, widened to an operator's bands, leave none of its cells without a verdict."""

from collections import Counter

import pytest

from coordination.data import bundled_arrangement
from coordination.radio.assessor import Assessor
from coordination.radio.geography import bundled_geography
from coordination.services.intake.checking import checked_reading
from tests.arrangements import template
from tests.shared import SHARED

NETWORK = SHARED / "samples" / "network.xlsx"


def fdd(transmit, receive, technologies=("UMTS", "LTE", "NR")):
    sets = [each for each in template("fdd").code_sets if each.technology in technologies]
    return template(
        "fdd",
        key=f"fdd-{transmit[0]}",
        transmit_band_mhz=transmit,
        receive_band_mhz=receive,
        technologies=technologies,
        code_sets=[each.model_dump() for each in sets],
    )


@pytest.mark.skipif(not NETWORK.exists(), reason="../shared/samples/network.xlsx is absent")
def test_every_cell_of_an_export_is_judged_under_the_arrangement_for_its_technology():
    arrangements = [
        bundled_arrangement(),
        *map(template, ("fdd", "tdd", "gsm")),
        fdd((758, 788), (703, 733)),
        fdd((925, 960), (880, 915)),
        fdd((1805, 1880), (1710, 1785)),
        fdd((2110, 2170), (1920, 1980), ["NR"]),
        fdd((2620, 2690), (2500, 2570)),
    ]
    assessor = Assessor(arrangements, bundled_geography())
    cells = checked_reading(NETWORK.read_bytes(), NETWORK.name, assessor=assessor).cells

    results = [each for [each] in assessor.judge(cells)]

    verdicts = Counter(each.judgement.verdict for each in results)
    assert verdicts.total() == 3297
    assert set(verdicts) == {"free", "preferential_only", "change_code", "coordinate"}
    assert {each.arrangement_key for each in results} == {each.key for each in arrangements}
    assert all(each.why(assessor.arrangement(each.arrangement_key)) for each in results)
