import pytest

from etvsched.errors import InputError
from etvsched.model.stock import OPEN, Stock, Zone
from etvsched.simulation.synthetic.tasks import generate_tasks
from tests.solvers.slots.racks import at, shelf

TERMINAL = shelf([], 8).terminal
STOCK = Stock({"ULD00001": at(2), "old": at(7)}, {"cold": Zone(at(6), at(8))})


@pytest.mark.parametrize("share", [0.49, 0.5, 0.52])
@pytest.mark.parametrize("seed", range(3))
def test_a_table_of_loads_can_be_done_as_listed(share, seed):
    tasks = generate_tasks(TERMINAL, 100, share, 30, 2, seed, STOCK)
    assert tasks == generate_tasks(TERMINAL, 100, share, 30, 2, seed, STOCK)
    assert sum(task.direction == "inbound" for task in tasks) == round(100 * share)
    lying = {"ULD00001": None, "old": "cold"}
    for task in tasks:
        assert task.slot == OPEN
        assert (task.load in lying) == (task.direction == "outbound")
        if task.direction == "outbound":
            del lying[task.load]
        else:
            lying[task.load] = task.zone
        assert list(lying.values()).count("cold") <= 2  # its third place is the exit
        assert list(lying.values()).count(None) <= 4
    assert any(task.zone for task in tasks)


@pytest.mark.parametrize(("share", "message"), [(0.4, "need more loads"), (0.6, "4 free slots")])
def test_a_share_that_the_rack_cannot_take_is_refused(share, message):
    with pytest.raises(InputError, match=message):
        generate_tasks(TERMINAL, 100, share, 30, 0, 1, STOCK)
