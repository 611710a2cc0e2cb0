"""An operator can be renamed or merged, and all that is its own follows."""

import pytest

from coordination.models.operators import Operator
from coordination.models.register import RegisteredCell
from coordination.models.requests import Request
from coordination.rules.faults import Refusal
from coordination.services.assessments import assess
from coordination.services.cell_lists import listing
from coordination.services.operators import directory, operator_for, rights_warnings
from coordination.services.register import doubles, merging
from coordination.services.register.finding import holders_of, searched
from tests.cells import sample
from tests.services.operators.support import consented
from tests.services.register.support import answered, on_file, requested, upload

pytestmark = pytest.mark.usefixtures("office")


def rename(by, name="Omega", **more):
    alfa = Operator.named("LVA", "Alfa Mobilais")
    directory.change_operator(alfa, name, "", "", by=by, **more)
    return alfa


def test_cells_and_requests_follow_a_new_name_and_files_may_use_either(officer):
    request = answered(requested(sample(), sample("L001-2")), officer)

    omega = rename(officer)

    assert set(omega.cells.values_list("operator", "operator_key")) == {("Omega", "omega")}
    assert RegisteredCell.objects.filter(searched("omega")).count() == 2
    assert Request.objects.get(search_text__contains="omega") == request
    assert set(holders_of(request.cells_with_evidence()).values()) == {omega}
    for name in ("Omega", "Alfa Mobilais"):
        assert [each.cell_id for each in listing.gone(upload(sample(operator=name)))] == ["L001-2"]
        assert (on_file().operator, on_file().standing) == ("Omega", "coordinated")
    assert Operator.objects.count() == 1


def test_rights_and_arrangements_cover_the_cells_under_both_names(alfa_right, officer, approver):
    consented(approver)

    rename(officer)

    cells = [sample(), sample(operator="Omega")]
    assert rights_warnings(cells) == ["", ""]
    assert [found[0].verdict for found in assess(cells)] == ["operator_arrangement"] * 2


def test_a_former_name_can_be_taken_back_but_not_given_to_another(alfa_right, officer):
    rename(officer)
    with pytest.raises(Refusal, match="Omega is already on file"):
        directory.add_operator("LVA", "ALFA MOBILAIS", by=officer)

    assert rename(officer, "Alfa Mobilais").all_names == ["Alfa Mobilais", "Omega"]


def test_a_spelling_can_be_removed_unless_cells_use_it(officer):
    upload(sample())
    rename(officer, other_names=["Omgea"])

    assert rename(officer, other_names=["Alfa Mobilais"]).all_names == ["Omega", "Alfa Mobilais"]
    with pytest.raises(Refusal, match="must stay"):
        rename(officer, other_names=[])


def test_a_merge_keeps_the_doubles_rights_address_and_history(alfa_right, officer):
    double = alfa_right.operator
    directory.change_operator(double, double.name, "radio@alfa.example", "", by=officer)
    kept = operator_for("LVA", 'SIA "Alfa Mobilais"', by=None)
    assert doubles.open_operator_pairs() == [(double, kept)]

    merging.merge_operators(kept, double, by=officer)

    assert (kept.rights.get(), kept.email) == (alfa_right, "radio@alfa.example")
    assert directory.history_of(kept).filter(kind="operator.added").count() == 2
    assert operator_for("LVA", "Alfa Mobilais", by=None) == kept
    with pytest.raises(Refusal, match="another operator of the same country"):
        merging.merge_operators(kept, Operator.named("EST", "Delta Mobiil"), by=officer)


def test_look_alikes_that_were_told_apart_are_not_asked_about_again(officer):
    one, other = (operator_for("LVA", name, by=None) for name in ("Alfa AS", "SIA Alfa"))

    directory.tell_apart(other, one, by=officer)

    assert doubles.open_operator_pairs() == []
