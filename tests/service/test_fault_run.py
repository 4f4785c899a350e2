"""A short fault run on real processes, and proof that its checks can fail."""

import sys
from collections import Counter
from dataclasses import replace

import pytest

from tests.benchmarks import county
from tests.benchmarks.audit import Evidence
from tests.benchmarks.faults import Ordeal, run_both
from tests.channels.twilio.carrier import NUMBER, Sent

SHORT = Ordeal(36, kills=1, outages=1, outage_seconds=0.5, longest_life=0.8, settling_seconds=45)


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's files")
async def test_nothing_is_lost_or_applied_twice_on_either_database(postgres_server):
    for evidence, tally in (await run_both(SHORT, postgres_server)).values():
        assert not any(evidence.faults().values()), evidence.faults()
        assert tally["webhooks never sent"] and tally["answers of 503"]
        assert not tally["answers of 500"] and not tally["unexpected errors logged"]


REPORT = county.Report(county.MEDICS[0], "RED", "5001", "M45 chest", "M301")
CALL_IN = Sent("SM1", NUMBER, county.CONTROL, f"{REPORT.text}. To RMC? OK 1", None)
READ_BACK = Sent("SM2", NUMBER, REPORT.medic, f"{REPORT.text}.", None)
SOUND = Evidence(
    [REPORT],
    [{"tag": "5001", "color": "red", "unit": "M301"}],
    Counter(["5001"]),
    Counter([REPORT.text]),
    [CALL_IN, READ_BACK],
)


@pytest.mark.parametrize(
    ("damage", "found"),
    [
        ({}, []),
        ({"patients": []}, ["lost"]),
        ({"patients": [{"tag": "5001", "color": "green", "unit": "M301"}]}, ["lost"]),
        ({"tagged": Counter(["5001"] * 2)}, ["applied twice"]),
        ({"inbox": Counter([REPORT.text] * 2)}, ["applied twice"]),
        ({"sent": [replace(CALL_IN, to=county.DISPATCH), READ_BACK]}, ["not called in"]),
        ({"sent": [replace(CALL_IN, text=f"Expect {REPORT.text}."), READ_BACK]}, ["not called in"]),
        ({"sent": [CALL_IN, replace(READ_BACK, to=county.MEDICS[1])]}, ["not read back"]),
    ],
)
def test_each_check_can_fail(damage, found):
    assert [kind for kind, tags in replace(SOUND, **damage).faults().items() if tags] == found


def test_repeated_sends_are_counted():
    repeats = replace(SOUND, sent=[CALL_IN] * 3 + [READ_BACK] * 2).repeats()
    assert repeats == {"call-ins repeated": 2, "read-backs repeated": 1}
