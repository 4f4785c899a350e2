import pytest

from tests.benchmarks import destinations


@pytest.mark.parametrize(("size", "seed"), [(126, 0), (148, 1)])
async def test_suggestions_keep_within_beds_and_send_reds_to_trauma_centers(size, seed):
    scenario = destinations.make_scenario(size, seed)
    suggested = destinations.score(scenario, await destinations.suggested(scenario))
    assert (suggested.overfilled, suggested.over_beds, suggested.passed_by) == (0, 0, 0)

    in_turn = destinations.score(scenario, destinations.round_robin(scenario))
    assert in_turn.overfilled > 0
    assert in_turn.passed_by > 0
