"""The promises of the surge benchmark, with the real rules and words, on the simulated clock."""

import pytest

from tests.benchmarks import stages
from tests.benchmarks.surge import QUICK_SURGES, play


@pytest.mark.parametrize("surge", [QUICK_SURGES[0], QUICK_SURGES[-1]], ids=str)
async def test_a_surge_keeps_the_promises_that_one_text_per_notice_breaks(surge, tmp_path):
    ours, baseline = await play(surge, stages.simulated, tmp_path)
    assert ours.slowest_red < 3 < baseline.slowest_red
    assert ours.all_told < 45 < baseline.all_told
    assert ours.limits_broken == 0 < baseline.limits_broken
    assert ours.segments_each < (baseline.segments_each / 2 if surge.answer_every else 1)
