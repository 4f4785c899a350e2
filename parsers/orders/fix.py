"""FIX: a tag, and what is right.

Whatever is no field becomes the new complaint. So the old value and the words that lead up to the
new one are taken out first: `FIX 0853 was M45, should be F45` says only F45.
"""

from parsers import english
from parsers.commands import Fix
from parsers.lexicon import Lexicon
from parsers.orders.described import read_subject
from parsers.persons import may_be_a_man, read_person
from parsers.phrases import Phrases, words
from parsers.reading import Item, Problem
from parsers.reports import fill_in
from parsers.reports.patient_tags import patient_tag
from parsers.tokens import Line

_LEAD_INS = words("is should be to color its actually sorry oops hes shes hospital")
_BEFORE_A_COMPLAINT = _LEAD_INS | words("complaint injury")
_LABELS = words("age sex unit eta hospital")
_BEFORE_THE_OLD = words("from was not")
_BEFORE_THE_NEW = words("to is its now should be sorry i mean meant")
_AFTER_THE_NEW = Phrases({True: "not, was, instead of, rather than"})


def fix(rest: Line, lexicon: Lexicon) -> list[Item]:
    line = _only_what_is_right(rest, lexicon)
    subject = read_subject(line, lexicon)
    if subject is None:
        return []
    sheet, tag = subject
    start = sheet.first_free()
    end = line.skip(start, _BEFORE_A_COMPLAINT)
    if _says_only_what_is_wrong(line, end, lexicon):
        return []
    sheet.take(start, end)
    fill_in(sheet, unit_known=False)
    if not any(value is not None for value in sheet.fields.values()):
        return [*sheet.problems]
    if sheet.fields.keys() == {"complaint"} and not rest.has(english.CLINICAL):
        if rest.has(words("hospital hosp")):
            return [Problem(code="unknown_facility", word=line.quote(end), tag=tag.text)]
        if not tag.clear:
            return []
    return [Fix(tag=tag.text, **sheet.fields), *sheet.problems]


def _only_what_is_right(line: Line, lexicon: Lexicon) -> Line:
    labelled = {at + 1 for at, word in enumerate(line.words) if word in _LABELS}  # `age is 54`
    kept = [token for at, token in enumerate(line) if token.word != "is" or at not in labelled]
    line = line.with_tokens(kept)
    if tag := patient_tag(line, 0, lexicon):
        start = _after_old_value(line, line.skip(tag.end, _LEAD_INS), lexicon)
        line = line.with_tokens([*line.part(0, tag.end), *line.part(start)])
    for at in range(2, len(line)):
        joint = _AFTER_THE_NEW.read(line, at)
        ends = _value_ends(line, joint.end, lexicon).values() if joint else ()
        # An old value comes last: `fall, was 20 ft up` has none.
        if ends and (line[at].word == "not" or len(line) in ends):
            return line.part(0, at)
    return line


def _after_old_value(line: Line, at: int, lexicon: Lexicon) -> int:
    """Where the new value starts in `M45 to F45` or `not M305, M310`; else `at` itself."""
    old = line.skip(at, _BEFORE_THE_OLD, most=1)
    for kind, end in _value_ends(line, old, lexicon).items():
        new = line.skip(end, _BEFORE_THE_NEW, most=3)
        is_joined = new > end or ">" in line[end].gap or (old > at and line[end].after_pause)
        is_an_age = line[old].word == "age" and line[new].number is not None
        is_alike = is_an_age or kind in _value_ends(line, new, lexicon)
        is_aboard = line[end].word in ("is", "now") and may_be_a_man(line, old)  # `M45 now M305`
        if is_joined and is_alike and not (kind == "unit" and is_aboard):
            return new
    return at


def _value_ends(line: Line, at: int, lexicon: Lexicon) -> dict[str, int]:
    """Each kind of value that may start here, and where it would end."""
    found = {
        "color": lexicon.colors.read(line, at),
        "unit": lexicon.units.read(line, at),
        "hospital": lexicon.facilities.read(line, at),
        "person": read_person(line, at),
    }
    return {kind: value.end for kind, value in found.items() if value}


def _says_only_what_is_wrong(line: Line, at: int, lexicon: Lexicon) -> bool:
    """`not red`, `wrong tag`, `no unit`; and `FIX 0853 0901`, which is for RETAG."""
    word, color = line[at].word, lexicon.colors.read(line, at)
    other_tag = patient_tag(line, color.end if color else at, lexicon)
    ends = _value_ends(line, at + 1, lexicon).values() if word in _BEFORE_THE_OLD else ()
    is_denial = ends and (word == "not" or len(line) in ends)
    is_removal = word in ("no", "remove") and line[at + 1].word in _LABELS
    return bool(is_denial or is_removal or word == "wrong" or (other_tag and other_tag.clear))
