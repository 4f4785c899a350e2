"""Who may have which record, and what is said of one that does not exist."""

import pytest

from gateway import records
from gateway.records import worker
from tests.records.story import fetch, pick, rows, sheets, valid


def names(role):
    return {listed.name for listed in records.catalog(role)}


def test_only_dispatch_has_the_messages_and_an_unknown_role_has_nothing():
    assert names("dispatch") == names(None)
    for role in ("control", "field", "official"):
        assert names(None) - names(role) == {"message-log.csv", "message-log.html", "logs.xlsx"}
    assert names("visitor") == set()


async def test_a_receiving_hospital_learns_of_no_other_patient_from_any_record(crash):
    others = [p.tag for p in crash.incident.patients.everyone.values() if p.destination != "SAMC"]
    for name in names("hospital") - {"pocket-cards.html"}:  # whose examples have made-up tags
        if name.endswith(".xlsx"):
            text = str(await sheets(crash, name.removesuffix(".xlsx"), facility="SAMC"))
        else:
            text = (await fetch(crash, name, facility="SAMC")).decode()
        assert [tag for tag in others if tag in text] == [], name
    assert pick(await rows(crash, "triage-list", facility="SAMC"), "Tag") == [("0858",), ("0990",)]
    assert len(await rows(crash, "hospital-capability", facility="SAMC")) == 1
    assert len(await valid(crash, "have", facility="SAMC")) == 1
    for name in names(None) - names("hospital"):
        with pytest.raises(records.Unknown):
            await fetch(crash, name, facility="SAMC")


async def test_a_hospital_that_the_site_lacks_gets_nothing(scene):
    await scene.under_way()
    for facility in ("", "ELSEWHERE"):
        with pytest.raises(records.Unknown, match="RMC, SAMC"):
            await fetch(scene, "triage-list.csv", facility=facility)


async def test_an_unknown_record_or_incident_lists_the_valid_ones(scene):
    with pytest.raises(records.Unknown, match="none yet"):
        await fetch(scene, "cap.xml")
    await scene.declared()
    await scene.other_medic.texts("MCI fire at Elm St")
    for incident in (0, -1, 3, 10**30):
        with pytest.raises(records.Unknown, match="1 to 2"):
            await fetch(scene, "cap.xml", incident)
    with pytest.raises(records.Unknown) as refusal:
        await fetch(scene, "transport-log.pdf")
    assert all(name in str(refusal.value) for name in names(None))


async def test_a_large_record_is_the_same_from_a_process_of_its_own(crash, monkeypatch):
    from_a_thread = await fetch(crash, "after-action.html")
    monkeypatch.setattr(worker, "MOST_ROWS_IN_A_THREAD", 0)
    monkeypatch.delattr(worker, "_write")  # so that this process cannot have written it
    assert await fetch(crash, "after-action.html") == from_a_thread
