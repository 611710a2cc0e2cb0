from coordination.services.cell_lists.order import by_site
from tests.radio.support import cell


def batches(longitudes, size):
    return [list(batch) for batch in by_site([cell(longitude=each) for each in longitudes], size)]


def test_the_cells_of_a_mast_stay_in_one_batch():
    assert batches([26, 25, 26, 25, 26, 25, 27], 4) == [[1, 3, 5], [0, 2, 4, 6]]


def test_only_a_site_larger_than_a_batch_is_split():
    assert batches([26] * 5, 2) == [[0, 1], [2, 3], [4]]
    assert batches([], 2) == []
