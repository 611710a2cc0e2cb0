import csv
import math
from decimal import Decimal
from io import BytesIO, StringIO
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from coordination.documents.evidence import MOST_CELLS_IN_FULL, evidence_annex, evidence_pdf
from coordination.documents.figures.field_chart import EXCESS
from coordination.documents.study import Study
from coordination.radio.geography import bundled_geography
from coordination.services.assessments import assess
from coordination.services.libraries.patterns import load_patterns
from coordination.services.libraries.terrain import load_tiles
from coordination.web.templatetags.desk import decibels
from tests.cells import sample
from tests.evidence import hills, kept, pattern_file
from tests.pdfs import text_of
from tests.radio.support import sample_cells

pytestmark = pytest.mark.usefixtures("office")


def evidence_for(cells):
    return [each for [each] in assess(cells)]


def printed(db):
    return Decimal(decibels(db or 0).replace("−", "-"))


def texts_in(svg):
    return list(ElementTree.fromstring(svg).itertext())


def test_the_corrections_add_up_as_printed_for_every_sample_cell():
    for study in map(Study, evidence_for([*sample_cells("lva"), *sample_cells("est")])):
        for column, line in enumerate(study.lines):
            total = sum(printed(row.db[column]) for row in study.budget)
            assert total == printed(line.point.field_dbuv_m)
            shown = {row.label: row.db[column] for row in study.budget}
            assert all(abs(term.db - shown.get(term.label, 0)) < 0.01 for term in line.point.terms)


def test_the_heights_and_angles_behind_a_field_are_given(tmp_path):
    heights, angles = (row for _label, row in Study(kept()).path_inputs())
    assert heights == [27, 27]
    assert angles[0] == pytest.approx(math.degrees(math.atan((27 - 3) / 718)), abs=0.01)
    load_tiles([hills(tmp_path)], by=None)
    assert len(Study(kept()).path_inputs()) == 4


def test_the_map_of_a_mast_near_the_border_has_a_close_up():
    texts = texts_in(Study(kept("L001-2")).map())
    assert texts.count("77.91 dB(µV/m)") == 2
    assert {"Valga", "ESTONIA", "N", "68.01 dB(µV/m) contour", "Close to the site"} <= set(texts)
    assert "Close to the site" not in texts_in(Study(kept("L012-3")).map())


@pytest.mark.parametrize(("sample_id", "exceeds"), [("L001-2", True), ("L001-3", False)])
def test_the_chart_shades_only_what_exceeds_the_limit(sample_id, exceeds):
    border, _inner = Study(kept(sample_id)).field_charts()
    assert (f'fill="{EXCESS.fill}"' in border.svg) is exceeds


def test_a_void_is_marked_in_the_profile(tmp_path):
    load_tiles([hills(tmp_path, void=True)], by=None)
    _border, inner = Study(kept("L001-1")).profiles()
    assert "Red: no heights, so terrain was not used" in texts_in(inner.svg)


def test_a_mast_on_the_border_or_far_from_it_can_be_drawn():
    on_it = bundled_geography().position_on_border("EST", "LVA", 57.7752, 26.0101)
    cells = [
        sample(latitude=on_it.latitude, longitude=on_it.longitude, azimuth_deg=None),
        sample(latitude=55.87, longitude=26.53, erp_dbw=-60),
        sample(antenna_height_m=None, effective_height_m=-20, erp_dbw=70),
    ]
    annex = evidence_annex(evidence_for(cells))
    assert annex.count("<svg") == 9
    assert "nan" not in annex


def test_the_pdf_gives_figures_pattern_and_digests_and_keeps_names_as_text():
    load_patterns([pattern_file()], by=None)
    evidence = [kept(site_name="<b>Ķekava", antenna_pattern="panel"), kept(frequency_mhz=800)]
    pages = PdfReader(BytesIO(evidence_pdf(None, evidence))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for words in (
        "<b>Ķekava",
        decibels(evidence[0].border_dbuv_m),
        "ITU-R P.1546-6",
        "OpenStreetMap",
        "Horizontal cut",
        evidence[0].provenance.pattern_digest,
        evidence[1].digest,
    ):
        assert words in text


def test_without_terrain_no_flat_profile_is_drawn():
    assert Study(kept()).profiles() == []


def test_many_cells_are_listed_by_site_and_their_whole_evidence_is_attached():
    evidence = evidence_for(sample_cells("lva"))
    worst = min(evidence, key=lambda each: each.assessment.judgement.margin_db)

    pdf = evidence_pdf(None, evidence)

    text = text_of(pdf)
    assert f"With more than {MOST_CELLS_IN_FULL} cells" in text
    assert "1. Valka" in text
    assert f"The worst cells {worst.cell.cell_id}" in text
    assert all(decibels(each.border_dbuv_m) in text for each in evidence)
    [attached] = PdfReader(BytesIO(pdf)).attachments["cells.csv"]
    rows = list(csv.DictReader(StringIO(attached.decode("utf-8-sig"))))
    assert {row["cell_id"]: row["evidence_sha256"] for row in rows} == {
        each.cell.cell_id: each.digest for each in evidence
    }
