"""How well three sets of texts are read. Tests hold these figures, and a benchmark prints them."""

import csv
import tomllib
from collections import Counter
from pathlib import Path

from parsers import Vocabulary, parse
from parsers.commands import Declare

TABLE_SITE = Vocabulary(
    units=dict.fromkeys(["M1", "M45", "M101", "M305", "M310", "AM12", "72"], ()),
    facilities={"RMC": ["Regional Medical Center"], "SAMC": ["South Area Medical Center"]},
)
# NEISS codes an age under two in whole months.
MONTH = 1 / 12
UNIT_FORMS = (
    "RED 0853 M45 chest, {}",
    "red 0853 f30 leg {} eta 5",
    "{}: RED 0853",
    "LOAD {} 0853",
    "DEPART {} eta 12",
)
KINDS = {"mci": "declare", "drill": "declare", "alarm": "level", "?": "help"}


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def neiss(path):
    """Each narrative, put behind `YELLOW 0853`."""
    counts = Counter()
    for row in rows(path):
        reading = parse(f"YELLOW 0853 {row['narrative']}")
        said = [(each.kind, getattr(each, "color", None)) for each in reading.commands]
        counts["narratives"] += 1
        counts["asked"] += bool(reading.problems)
        if said != [("patient", "yellow")]:
            counts["not one yellow patient"] += 1
            continue
        patient = reading.commands[0]
        years = patient.age_years
        same_age = years is not None and abs(years - float(row["age_years"])) < MONTH / 2
        counts["exact age and sex"] += same_age and patient.sex == row["sex"]
        counts["given a unit"] += patient.unit is not None
    return counts


def callsigns(path):
    """The ambulances, and the texts that fail to name one, at a site that has all the units."""
    units = rows(path)
    site = Vocabulary(units={row["unit_id"]: () for row in units})
    ambulances = [row["unit_id"] for row in units if row["unit_type"] in ("MEDIC", "PRIVATE")]
    failures = []
    for unit in ambulances:
        for text in (form.format(unit) for form in UNIT_FORMS):
            reading = parse(text, site)
            if reading.problems or [each.unit for each in reading.commands] != [unit]:
                failures.append(text)
    return ambulances, failures


def table():
    groups = tomllib.loads(Path(__file__).with_name("texts.toml").read_text(encoding="utf-8"))
    return [case for group in groups.values() for case in group]


def verdict(case):
    reading = parse(case["text"], TABLE_SITE)
    patients = [each for each in reading.commands if each.kind == "patient"]
    others = [each.kind for each in reading.commands if each.kind != "patient"]
    meant = case["patients"]
    is_chat = not meant and "command" not in case and not case.get("declares")
    # "Not understood" is the right answer to chat, and no question.
    asks = any(not (is_chat and each.code == "unreadable") for each in reading.problems)
    is_whole = len(patients) == len(meant) and all(map(_is_same, patients, meant))
    if is_whole and _are_expected(others, case):
        # It is the incident's rules that ask for the rest after a bare MCI.
        if case["ask"] == "must" and not reading.problems and reading.commands != (Declare(),):
            return "silently misread"
        return "asked needlessly" if asks and case["ask"] == "no" else "right"
    if not reading.problems:
        return "silently misread"
    tags = {(each["color"], each["tag"]) for each in meant}
    is_invented = any((each.color, each.tag) not in tags for each in patients)
    if is_invented or (others and not _are_expected(others, case)):
        return "misread, but asked"
    return {"may": "right", "no": "asked needlessly", "must": "asked, but kept too little"}[
        case["ask"]
    ]


def _is_same(patient, meant):
    read = {
        "color": patient.color,
        "tag": patient.tag,
        "sex": patient.sex,
        "age": patient.age_years,
        "unit": patient.unit,
        "destination": patient.destination,
        "eta": patient.eta_minutes,
    }
    has_complaint = meant.get("complaint", "").lower() in (patient.complaint or "").lower()
    return has_complaint and read == {name: meant.get(name) for name in read}


def _are_expected(kinds, case):
    word = case.get("command", "mci" if case.get("declares") else None)
    if word is None:
        # A tag or an OK by itself changes nothing unless it answers a question.
        return set(kinds) <= {"tag", "ok"}
    word = word.lower().replace(" ", "_")
    return set(kinds) == {KINDS.get(word, word)}
