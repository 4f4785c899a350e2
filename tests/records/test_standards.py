"""CAP and HAVE. Every document here is validated against the OASIS schema."""

from datetime import datetime

from lxml import etree

from tests.records.story import by_color, said, valid


def reference(alert):
    return ",".join(said(alert, name) for name in ("sender", "identifier", "sent"))


async def test_each_cap_message_refers_to_those_before_it_and_never_changes(scene):
    async def latest():
        await scene.passes(seconds=10)
        return await valid(scene, "cap")

    await scene.declared()
    first = await latest()
    await scene.medic.texts("GREEN 0853 M45 splinter; RELEASE 0853")
    assert etree.tostring(await latest()) == etree.tostring(first)
    await scene.chief.texts("UPDATE 22 pts, hazard fuel leak")
    update = await latest()
    await scene.chief.texts("ALL CLEAR FORCE 0853 went home")
    await scene.chief.accepts("OK ")
    clear = await latest()

    alerts = [first, update, clear]
    assert [said(each, "msgType") for each in alerts] == ["Alert", "Update", "Update"]
    assert [said(each, "responseType") for each in alerts] == ["Execute", "Execute", "AllClear"]
    assert {said(each, "status") for each in alerts} == {"Actual"}
    assert len({said(each, "identifier") for each in alerts}) == 3
    assert said(first, "references") is None
    assert said(clear, "references").split() == [reference(first), reference(update)]
    assert "22" in said(update, "description")
    assert said(update, "areaDesc") == "Manning & Columbia"
    for alert in alerts:
        again = await valid(scene, "cap", at=datetime.fromisoformat(said(alert, "sent")))
        assert etree.tostring(again) == etree.tostring(alert)
        assert not any(secret in etree.tostring(alert) for secret in (b"0853", b"M45", b"splinter"))
        assert scene.incident.join_code.encode() not in etree.tostring(alert)


async def test_a_drill_is_an_exercise(scene):
    await scene.declared("DRILL bus crash at Manning, 7 pts")
    alert = await valid(scene, "cap")
    assert said(alert, "status") == "Exercise"
    assert said(alert, "headline").startswith("DRILL")
    assert said(await valid(scene, "have"), "CommentText").startswith("DRILL")


async def test_an_undeclared_incident_is_only_likely(scene):
    await scene.medic.texts("RED 0853 M45 chest")
    assert said(await valid(scene, "cap"), "certainty") == "Likely"
    await scene.declared()
    alert = await valid(scene, "cap")
    assert (said(alert, "msgType"), said(alert, "certainty")) == ("Update", "Observed")


async def test_a_merge_cancels_the_other_alert_and_is_no_all_clear(scene):
    await scene.declared()
    await scene.other_medic.texts("MCI crash at Elm St, 6 pts")
    before = await valid(scene, "cap", incident=2)
    await scene.dispatch.texts("MERGE Manning Elm")
    alert = await valid(scene, "cap", incident=2)
    assert (said(alert, "msgType"), said(alert, "responseType")) == ("Cancel", None)
    assert said(alert, "references") == reference(before)


async def test_have_gives_the_beds_left_and_nothing_that_a_hospital_has_not_said(crash):
    await crash.other_nurse.texts("DIVERT")
    hospitals = regional, south, childrens = await valid(crash, "have")
    assert [said(each, "EMSTrafficStatus") for each in hospitals] == ["Normal", "Closed", None]
    assert by_color(regional, "EMSCapacity") == {"Red": 0, "Yellow": 5, "Green": 10}
    assert by_color(regional, "EMSCensus") == {"Red": 2}
    assert by_color(south, "EMSCapacity") == {"Red": 0, "Yellow": 3, "Green": 7}
    assert by_color(childrens, "EMSCapacity") == {}
    assert said(regional, "TraumaCenterServices") == said(childrens, "Pediatrics") == "true"
