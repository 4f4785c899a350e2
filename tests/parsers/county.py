"""A small county's vocabulary, and short ways to say what a text must mean."""

from parsers import Vocabulary, parse

COUNTY = Vocabulary(
    units={
        **dict.fromkeys(["M305", "M310", "M1", "M101", "72", "AM02", "E12", "T12"], ()),
        "LF1": ["Life Flight"],
    },
    facilities={
        "RMC": ["Regional Medical Center"],
        "SAMC": ["Saint Agnes Medical Center"],
        "VCH": ["Valley Children's Hospital", "Childrens"],
    },
)


def read(text):
    return parse(text, COUNTY)


def commands(text):
    """What a text means, where nothing is asked."""
    reading = read(text)
    assert reading.problems == ()
    return list(reading.commands)


def asked(text):
    return [problem.code for problem in read(text).problems]


def patients(text):
    return [(each.color, each.tag) for each in read(text).commands if each.kind == "patient"]
