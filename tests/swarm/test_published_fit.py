from etvsched.paper import printed
from etvsched.swarm.functions import BenchmarkFunction
from etvsched.swarm_settings import SwarmSettings
from tests.swarm.running import search


def test_the_published_rules_come_within_a_factor_of_100_of_most_printed_means():
    """One run stands for a mean, so Different Powers is left out: its worst run sets its mean."""
    settings = SwarmSettings(rules="published")
    ratios = [
        search(BenchmarkFunction.create(function, dim), algorithm, settings, 1).cost / cell["mean"]
        for (dim, function, algorithm), cell in printed.function_results().items()
        if algorithm != "fdabc" and function != "different_powers"
    ]
    assert len(ratios) == 36
    assert sum(0.01 <= ratio <= 100 for ratio in ratios) >= 30
