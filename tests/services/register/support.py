from coordination.formats.spreadsheets import write_cells
from coordination.models.office import Office
from coordination.models.register import RegisteredCell
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.assessments import assess
from coordination.services.cell_lists.loading import Upload, load
from coordination.services.register.entries import enter
from coordination.services.requests.answers import record_reply
from coordination.services.requests.opening import open_under_way


def register(*cells):
    return enter([toward_neighbours[0] for toward_neighbours in assess(cells)], by=None)


def upload(*cells, **options):
    return load(Upload(name="list.csv", content=write_cells(cells, "csv"), **options), by=None)


def on_file(cell_id="L001-1"):
    return RegisteredCell.objects.get(cell_id=cell_id)


def requested(*cells):
    return open_under_way(cells, Office.current().today(), by=None)


def answered(request, by, outcome=Outcome.AGREED, correction="", **terms):
    rulings = dict.fromkeys(request.cells.all(), Ruling(outcome, **terms))
    record_reply(request, rulings, Office.current().today(), by=by, correction=correction)
    request.refresh_from_db()
    return request
