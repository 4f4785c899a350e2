"""An incident with one of everything in it, and ways to read its records back."""

import csv
import io
from functools import cache

from lxml import etree, html
from python_calamine import CalamineWorkbook

from gateway import records
from tests.shared import shared_file

SCHEMAS = {"cap": "cap-1.2/CAP-v1.2-os.xsd", "have": "edxl-have-1.0/edxl-have.xsd"}


async def bus_crash(scene):
    """Ten patients who count, and one voided, one merged and one taken back."""

    async def then(phone, text, seconds=40):
        await phone.texts(text)
        await scene.passes(seconds=seconds)

    chief, medic, other, nurse = scene.chief, scene.medic, scene.other_medic, scene.nurse
    await then(chief, "MCI bus crash at Manning & Columbia, 12 pts, channel Med 9, tac Fire 3")
    await scene.all_answered()
    await then(chief, "ROLE command")
    await then(other, "ROLE triage")
    await then(nurse, "BEDS R1 Y5 G10")
    await then(scene.other_nurse, "BEDS R0 Y4 G8")
    await then(chief, "NEED 2 ambulances", 20)
    await scene.all_answered()
    await then(scene.dispatch, "SEND M330 eta 8")
    await then(other, "YELLOW 0854 F30 leg; GREEN 0855 M8 cuts; GREEN 0856 F62; BLACK 0857 M70")
    await then(medic, "RED 0853 M45 chest, M305")
    await scene.all_answered()
    await then(medic, "DEPART M305 eta 12")
    await scene.all_answered()
    await then(other, "DONE 1 2")
    await then(scene.dispatch, "FROM M330: YELLOW 0858 M51 pelvis")
    await then(other, "RED 0854")
    await then(other, "FIX 0856 F26")
    await then(other, "GREEN 0666; GREEN 0885 M8")
    await then(other, "VOID 0666")
    await then(other, "MERGE 0855 0885")
    await then(other, "RED 0777 F50")
    await then(other, "UNDO")
    await then(other, "EXPECTANT 0859 M80 head; TRIAGE 0860 nowalk")
    await then(chief, "UPDATE tac Fire 4")
    await then(scene.dispatch, "STAGED M330")
    await then(other, "LOAD H40 0854", 150)
    await then(nurse, "DEST H40 RMC")
    await then(other, "DEPART H40 eta 6")
    await scene.all_answered()
    await then(other, "LOAD M330 0858")
    await then(nurse, "DEST M330 SAMC")
    await then(other, "DEPART M330 eta 8")
    await scene.all_answered()
    await then(nurse, "ARRIVED M305")
    await then(scene.other_nurse, "WALKIN GREEN 0990 F33 wrist")
    await then(other, "AMA 0856")
    await then(chief, "NOTE Columbia closed both ways")
    await then(other, "GREEN 0861 F19 ankle", 200)
    await then(nurse, "ARRIVED H40")


async def fetch(scene, name, incident=1, **options):
    return (await records.export(scene.simulation.gateway, incident, name, **options)).body


def read_csv(body):
    return list(csv.DictReader(io.StringIO(body.decode("utf-8-sig"), newline="")))


async def rows(scene, name, **options):
    return read_csv(await fetch(scene, f"{name}.csv", **options))


async def page(scene, name, **options):
    return html.fromstring((await fetch(scene, f"{name}.html", **options)).decode())


async def sheets(scene, name="logs", **options):
    """As a reader other than the one that wrote it sees the workbook."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(await fetch(scene, f"{name}.xlsx", **options)))
    return {title: book.get_sheet_by_name(title).to_python() for title in book.sheet_names}


async def valid(scene, standard, **options):
    document = etree.fromstring(await fetch(scene, f"{standard}.xml", **options))
    _schema(standard).assertValid(document)
    return document


@cache
def _schema(standard):
    return etree.XMLSchema(file=str(shared_file(f"schemas/{SCHEMAS[standard]}")))


def said(element, name):
    return element.findtext(f".//{{*}}{name}")


def by_color(hospital, name):
    codes = hospital.iterfind(f".//{{*}}{name}/{{*}}TriageCode")
    return {said(code, "TriageCodeValue"): int(said(code, "TriageCountQuantity")) for code in codes}


def pick(table, *headings):
    return [tuple(row[heading] for heading in headings) for row in table]


def words(element):
    return " ".join(element.text_content().split())


def lines(element):
    """Each row of the tables in it, as a list of its cells' words."""
    return [[words(cell) for cell in row] for row in element.xpath(".//tbody/tr")]


def section(report, name):
    return lines(report.get_element_by_id(name))
