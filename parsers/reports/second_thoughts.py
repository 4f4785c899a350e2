"""What the rest of a report casts doubt on: its color, its tag, or that it is of one patient."""

from parsers import english
from parsers.colors import EVERYDAY, PLURALS
from parsers.findings import examine
from parsers.persons import read_person
from parsers.phrases import words
from parsers.quantities import is_quantity
from parsers.reading import Problem
from parsers.reports.heads import Head
from parsers.reports.patient_tags import patient_tag
from parsers.reports.sheet import Sheet
from parsers.reports.times import times_a_treatment
from parsers.tags import Tag
from parsers.tokens import Line

_CORRECTIONS = words("actually wait mean meant correction sorry oops or no")
_SECOND_THOUGHTS = _CORRECTIONS | words("now i to not make that her him")
_TURNING = words("be going turning becoming borderline almost nearly maybe probably")
_CLOSERS = words("please now")
# After these a number is a time, a reading, or a patient who is only mentioned.
_NO_NEW_TAG = english.MEASURED | english.RETOLD | english.RELATIVES | words("eta time tag born")
_FORMERLY = words("was old former formerly previous previously prev replaces replacing")
_AS_WELL = words("and also plus thru through")
_SEVERAL = words("pts patients victims others") | frozenset(PLURALS)
_LONG_TAG = 4


def settle_color(sheet: Sheet, head: Head) -> bool:
    """Asks about `RED 0853 no wait yellow`. False if even the first color is too unsure to keep."""
    line = sheet.line
    colors = sheet.lexicon.colors
    for at, token in sheet.free():
        other = colors.may_start(token.word) and len(token.word) > 1 and colors.read(line, at)
        if not other or other.value.color == head.category.color:
            continue
        next_word = line.skip(head.end, _SECOND_THOUGHTS)
        if line[at - 1].word == "not":
            sheet.take(head.end, other.end if at == next_word else 0)
        elif at == next_word and (line[other.end].after_pause or read_person(line, other.end)):
            sheet.ask("two_colors", at, other.end)
            sheet.take(head.end, other.end)
            return head.category.color == "red"
        elif _is_an_afterthought(line, head, at, other.end):
            sheet.ask("two_colors", at, other.end)
            # `0853 minor female 12 red`, `0853 black M45 red`
            return line[head.color_span[0]].word not in ("minor", "black")
    return True


def _is_an_afterthought(line: Line, head: Head, at: int, end: int) -> bool:
    stands_alone = (line[end].after_pause and line[end].gap != "/") or line[end].word in _CLOSERS
    if not stands_alone or line[at - 1].word in _SECOND_THOUGHTS | _TURNING:
        return stands_alone
    person = read_person(line, head.end)
    follows_person = person is not None and person.end == at and line[at].word != "black"
    is_a_field = follows_person and not line.part(end, end + 3).has(english.CLINICAL)
    return (line[at].after_pause or is_a_field) and line[at].word not in EVERYDAY


def ask_about_others(sheet: Sheet, head: Head) -> None:
    """Patients who are only counted must not vanish into a complaint: `plus 2 greens`."""
    line = sheet.line
    if not line.has(_SEVERAL):
        return
    for at, token in sheet.free():
        counted = line[at + 1].word
        is_counted = token.number is not None and not token.glued and counted in _SEVERAL
        if is_counted and (counted in PLURALS or at == head.end or line[at - 1].word in _AS_WELL):
            sheet.ask("maybe_second", at, at + 2)


def ask_about_life(sheet: Sheet) -> None:
    """The color stands in `BLACK 0853 still breathing`, but perhaps EXPECTANT was meant."""
    seen = examine(sheet.line).findings
    has_signs = seen.pulse or seen.apneic is False or seen.irregular
    if has_signs and seen.breathes_after_breaths is not False:
        sheet.problems.append(Problem(code="signs_of_life", tag=sheet.tag))


def settle_tag(sheet: Sheet, head: Head) -> bool:
    """Asks about `RED 0853 0854` and `RED 0853 no wait 0854`. False if the first is too unsure."""
    line = sheet.line
    _ask_about_a_list(sheet, head)
    digits = sum(map(str.isdigit, head.tag.text))
    for at, token in sheet.free():
        is_as_long = token.number is not None and len(token.word) == digits
        if is_as_long and (old := _former_tag(sheet, head.tag, at)):
            sheet.problems.append(Problem(code="former_tag", word=old.text, tag=sheet.tag))
            return True
        if is_as_long and (other := _tag_like_it(sheet, head.tag, at)):
            sheet.ask("other_tag", other.start, other.stop)
            is_corrected = line[other.start - 1].word in _CORRECTIONS
            return head.category.color == "red" or not is_corrected
    return True


def _former_tag(sheet: Sheet, first: Tag, at: int) -> Tag | None:
    """`was 0860`, `old tag 0860`, `replaces 0860`"""
    line = sheet.line
    start = at - (line[at].attached and not first.text[0].isdigit())
    is_labelled = line[start - 1].word == "tag"
    cue = start - 1 - is_labelled
    if line[cue].word not in _FORMERLY or is_quantity(line, at):
        return None
    may_be_a_reading = line[cue - 1].word in english.MEASURED | english.TIMED | {"eta"}
    if not is_labelled and (len(first.text) < _LONG_TAG or may_be_a_reading):
        return None
    tag = patient_tag(line, start, sheet.lexicon)
    return tag if tag and tag.text != first.text else None


def _tag_like_it(sheet: Sheet, first: Tag, at: int) -> range | None:
    """Where a tag from the same pack stands, if this number is the end of one."""
    line = sheet.line
    start = at - (line[at].attached and not first.text[0].isdigit())
    tag = patient_tag(line, start, sheet.lexicon)
    if tag is None or tag.text == first.text or len(tag.text) != len(first.text):
        return None
    before = line[start - 1].word
    if len(tag.text) < _LONG_TAG:
        is_put_right = before in _CORRECTIONS and line.skip(first.end, _SECOND_THOUGHTS) == start
        return range(start, tag.end) if is_put_right else None
    is_near = tag.text[:-2] == first.text[:-2]
    if is_quantity(line, at) or not (is_near or tag.text[0] == first.text[0] == "0"):
        return None
    is_added = before in _CORRECTIONS | _AS_WELL or line[tag.end].word in ("too", "also")
    is_added |= line[start - 2].word == "same" or "," in line[start].gap
    is_mentioned = before in _NO_NEW_TAG or times_a_treatment(sheet, start)
    return range(start, tag.end) if is_added or (is_near and not is_mentioned) else None


def _ask_about_a_list(sheet: Sheet, head: Head) -> None:
    """`RED 0853 0854`, `RED 17 18 19`"""
    line, end = sheet.line, head.end
    while tag := _another_tag(sheet, head, end + (line[end].word == "and")):
        end = tag.end
    if end > head.end:
        sheet.ask("more_tags", head.end + (line[head.end].word == "and"), end)
        sheet.take(head.end, len(line))  # whatever follows might be said of any of them


def _another_tag(sheet: Sheet, head: Head, at: int) -> Tag | None:
    line, first = sheet.line, head.tag.text
    tag = patient_tag(line, at, sheet.lexicon)
    if tag is None or is_quantity(line, tag.end - 1):
        return None
    unit = sheet.lexicon.units.read(line, at)
    if unit and unit.listed:
        return None
    if line[at].number is None:
        return tag if tag.text[0] == first[0] else None
    in_a_list = line[tag.end].number is not None or tag.end == len(line) or at > head.end
    return tag if len(tag.text) >= min(len(first), 4) and (tag.clear or in_a_list) else None
