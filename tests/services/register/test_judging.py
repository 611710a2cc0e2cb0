from coordination.services.register import judging
from tests.cells import sample
from tests.services.register.support import on_file, upload


def test_a_second_change_while_cells_are_assessed_is_not_lost(office, monkeypatch):
    upload(sample())
    judging.judge_all_again("Border changed")
    assess = judging.assess

    def assess_as_the_border_changes_again(cells):
        judging.judge_all_again("Border changed")
        return assess(cells)

    with monkeypatch.context() as meanwhile:
        meanwhile.setattr(judging, "assess", assess_as_the_border_changes_again)
        judging.judge_owed()
    assert on_file().judging_owed

    judging.judge_owed()
    assert not on_file().judging_owed
