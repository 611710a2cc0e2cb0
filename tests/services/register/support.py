from coordination.models.register import RegisteredCell
from coordination.services.assessments import assess
from coordination.services.register.entries import enter


def evidence_for(*cells):
    return [toward_neighbours[0] for toward_neighbours in assess(cells)]


def register(*cells):
    return enter(evidence_for(*cells), by=None)


def on_file(cell_id="L001-1"):
    return RegisteredCell.objects.get(cell_id=cell_id)
