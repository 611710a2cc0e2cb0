import pytest

from coordination.formats.notices import Action, Notice, Target
from coordination.models.cell_lists import CellList
from coordination.models.evidence import Evidence
from coordination.models.files import StoredFile
from coordination.models.register import RegisteredCell
from coordination.rules.faults import BadInput
from coordination.services.cell_lists import listing
from coordination.services.cell_lists.loading import Upload, load, load_typed
from coordination.services.intake import UnansweredQuestions
from tests.cells import sample
from tests.services.register.support import answered, on_file, requested, upload

pytestmark = pytest.mark.usefixtures("office")


def changes(cell_list):
    return {str(each): each.change for each in cell_list.cells.all()}


def to_request(cell_list):
    return [str(each) for each in listing.to_request(cell_list, cell_list.cells.all())]


def unclear(operator, /, header="operator", **options):
    text = (
        f"cell_id,{header},country,latitude,longitude,technology,frequency_mhz,bandwidth_mhz,"
        f"antenna_height_m,ERP\nA,{operator},LVA,57.7752,26.0101,LTE,2115,10,27,51\n"
    )
    return Upload(name="list.csv", content=text.encode(), **options)


def test_a_newer_list_shows_what_is_new_changed_unchanged_and_gone():
    rival = sample("L001-3", operator="Beta Sakari")
    upload(sample(), sample("L001-2"), sample("L001-3"), rival)
    newer = upload(sample(), sample("L001-2", erp_dbw=20), sample(cell_id="L001-4"))
    assert changes(newer) == {"L001-1": "unchanged", "L001-2": "changed", "L001-4": "new"}
    assert [(each.operator, each.cell_id) for each in listing.gone(newer)] == [
        ("Alfa Mobilais", "L001-3")
    ]


def test_the_same_list_twice_makes_no_duplicates():
    for operator in ("Gamma Tīkli", "Gamma Tīkli"):
        upload(sample(operator=operator), sample("L001-2", operator=operator))
    assert (RegisteredCell.objects.count(), Evidence.objects.count()) == (2, 2)
    assert on_file().entries.count() == 1


def test_cells_that_are_gone_stay_until_a_person_suppresses_them_and_can_return(officer):
    answered(requested(sample("L001-2")), officer)
    partial = upload(sample())
    typed = load_typed(sample("L001-3"), is_trial=False, by=officer)
    assert on_file("L001-2").standing == "coordinated"
    assert not listing.gone(typed).exists()
    assert listing.suppress_gone(partial, by=officer) == 1
    assert on_file("L001-2").standing == "suppressed"
    upload(sample("L001-2"))
    assert on_file("L001-2").standing == "coordinated"
    assert not listing.gone(partial).exists()


def test_a_trial_leaves_the_register_alone():
    upload(sample())
    trial = upload(sample(erp_dbw=30), sample("L001-2"), is_trial=True)
    assert changes(trial) == {"L001-1": "changed", "L001-2": "new"}
    assert to_request(trial) == ["L001-1", "L001-2"]
    assert [each.erp_dbw for each in RegisteredCell.objects.all()] == [21]


def test_only_home_cells_that_nothing_covers_are_left_to_request():
    cell_list = upload(sample(), sample("L001-2"), sample("L002-2"), sample("E001-1", erp_dbw=50))
    assert to_request(cell_list) == ["L001-1", "L001-2"]
    requested(sample())
    assert to_request(cell_list) == ["L001-2"]
    upload(sample("L001-2", erp_dbw=30))
    assert to_request(cell_list) == []


def test_a_suppress_row_is_applied_and_says_so():
    upload(sample())
    cell_list = upload(Notice(sample(), Action.SUPPRESS, Target("L001-1")))
    assert on_file().standing == "suppressed"
    assert [each.cause for each in cell_list.warnings] == ["Suppressed in the register: L001-1."]


@pytest.mark.parametrize("holders", [["Beta Sakari"], ["Alfa Mobilais", "Beta Sakari"]])
def test_a_suppress_row_that_names_no_operator_means_the_lists_own(holders):
    upload(*(sample(operator=name, latitude=57.7 + at / 100) for at, name in enumerate(holders)))
    upload(Notice(sample(operator=""), Action.SUPPRESS, Target("L001-1")), operator="Alfa Mobilais")
    suppressed = RegisteredCell.objects.filter(standing="suppressed")
    assert [each.operator for each in suppressed] == holders[:-1]


def test_a_bad_list_stores_nothing():
    with pytest.raises(BadInput):
        upload(sample(), sample("L001-2", pci=504))
    assert not any(each.objects.exists() for each in (CellList, StoredFile, Evidence))


def test_an_answer_is_remembered_for_that_operator_alone():
    load(unclear("Gamma Tīkli"), answers={"ERP": "erp_dbm"}, by=None)
    again = load(unclear("GAMMA TIKLI"), by=None)
    assert again.remembered == [["ERP", "erp_dbm"]]
    assert again.cells.get().evidence.cell.erp_dbw == 21
    for asked in (unclear("Beta"), unclear(""), unclear("Gamma Tīkli", ask_again=True)):
        with pytest.raises(UnansweredQuestions):
            load(asked, by=None)
    assert load(unclear("", operator="Gamma Tīkli"), by=None).remembered


def test_an_earlier_answer_overrules_a_column_that_is_no_longer_asked_about():
    content = (
        b"ECI,Zone,TAC,operator,lat,lon,tech,frequency_mhz,bandwidth_mhz,antenna_height_m,erp_dbw\n"
        b"4021,56,1,Alfa,57.7752,26.0101,LTE,2115,10,27,21"
    )
    export = Upload(name="a.csv", content=content)
    first = load(export, answers={"ECI": "ignore", "Zone": "pci", "TAC": "ignore"}, by=None)
    again = load(export, by=None)
    assert dict(again.remembered) == {"ECI": "ignore", "Zone": "pci"}
    assert again.cells.get().evidence.cell == first.cells.get().evidence.cell


def test_a_typed_cells_implausible_figure_is_warned_of():
    typed = load_typed(sample(erp_dbw=51), is_trial=True, by=None)
    assert [warning.field for warning in typed.warnings] == ["erp_dbw"]


def test_the_operators_own_column_is_remembered_too():
    answers = {"ERP": "erp_dbm", "Kam pieder": "operator"}
    load(unclear("Alfa", "Kam pieder"), answers=answers, by=None)
    assert dict(load(unclear("Alfa", "Kam pieder"), by=None).remembered) == answers
