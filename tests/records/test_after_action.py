import re

from tests.records.story import fetch, lines, page, section, words


def happened(report, name):
    return [what for _, _, what in section(report, name)]


async def test_those_not_counted_are_among_the_corrections(crash):
    report = await page(crash, "after-action")
    assert words(report.get_element_by_id("count-total")) == "10"
    assert happened(report, "corrections")[:4] == [
        "Tag 0856: F26 (was F62)",
        "Tag 0666: voided (was GREEN)",
        "Tag 0885: merged into 0855 (was GREEN)",
        "Took back: Tag 0777: tagged, F50, RED",
    ]
    assert happened(report, "retriages") == ["Tag 0854: re-triaged from YELLOW to RED"]
    assert happened(report, "notes") == ["Note: Columbia closed both ways"]
    [escalation] = happened(report, "escalations")
    assert "Call-in of H40 with tag 0854): tried RMC charge nurse" in escalation
    assert [tag for tag, *_ in section(report, "reds")] == ["0853", "0854"]


async def test_waits_are_timed_from_the_report_and_from_the_notice(scene):
    await scene.chief.texts("MCI bus crash at Manning, 7 pts")
    await scene.passes(seconds=45)
    await scene.all_answered()
    await scene.medic.texts("YELLOW 0853 M45 chest")
    await scene.passes(minutes=3)
    await scene.medic.texts("RED 0853, M305")
    await scene.passes(seconds=70)
    await scene.all_answered()
    await scene.passes(seconds=20)
    await scene.medic.texts("DEPART M305 eta 12")
    report = await page(scene, "after-action")
    elapsed = {row[0]: row[-1] for row in lines(report.find_class("pair")[0])}
    assert elapsed["First notice sent to control"] == "0:00:00"
    assert elapsed["Control answered"] == "0:00:45"
    assert elapsed["All clear"] == ""
    assert section(report, "reds")[0][4] == "0:01:30"
    answers = {row[2]: row[4:] for row in section(report, "answers")}
    assert answers["Call-in of M305 with tag 0853"] == ["RMC charge nurse", "0:01:10"]
    assert answers["Incoming report of M305 with tag 0853"] == ["No answer", ""]


async def test_it_names_everyone_who_is_unaccounted_for(crash):
    await crash.medic.texts("RED M60 head")
    report = await page(crash, "after-action")
    missing = [tag for tag, *_ in section(report, "unaccounted")]
    assert missing == ["0858", "0860", "0855", "0861", "0859"]
    text = words(report.get_element_by_id("unaccounted"))
    assert "not tagged: 2 of 12" in text
    assert "RED M60 head" in text
    assert "Battalion 1, Medic 310" in text
    await crash.medic.texts("0870")
    assert "RED M60 head" not in words(await page(crash, "after-action"))


async def test_a_hospitals_capacity_allows_for_those_it_had_when_it_reported(scene):
    await scene.under_way()
    await scene.nurse.texts("BEDS R0 Y5")
    bars = (await page(scene, "after-action")).xpath("//svg[contains(@aria-label, 'RMC')]/g")
    assert [words(bar) for bar in bars] == ["red 1 of 1", "yellow 0 of 5", "green 0, no report"]


async def test_the_plot_rises_as_patients_arrive(crash):
    plot = (await page(crash, "after-action")).find_class("plot")[0]
    arrived = plot.xpath("path[@fill != 'none']/@d")[-1]
    floor, *levels, _ = map(float, re.findall(r"[V ]([\d.]+)", arrived))
    assert [round(10 * (1 - level / floor)) for level in dict.fromkeys(levels)] == [0, 1, 2, 3]


async def test_it_is_one_file_that_loads_and_runs_nothing(crash):
    report = await page(crash, "after-action")
    assert not report.xpath("//script | //link | //*[@src or @href]")
    assert not re.search(rb"url\(|@import", await fetch(crash, "after-action.html"))
