from etvsched.model.scenario import Scenario
from etvsched.simulation.synthetic.tasks import generate_tasks
from tests.support import ETV, XINZHENG


def generated_day(size, rate, seed):
    """As from `generate --waves 4`. Well planned, the ETV does about 45 tasks an hour."""
    return Scenario(XINZHENG, ETV, generate_tasks(XINZHENG, size, 0.5, rate, 4, seed))
