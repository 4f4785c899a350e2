"""When two ways of writing a triage tag are one tag."""

import re
from functools import lru_cache

_PADDING = re.compile(r"(?<!\d)0+(?=\d)")


@lru_cache(maxsize=256)  # one report looks its tag up many times
def tag_key(tag: str) -> str:
    """`0853` and `853` are one tag, as are `G-12` and `G12`."""
    key = _PADDING.sub("", tag.upper()).replace("-", "")
    return tag if key == tag else key  # and so is not kept twice


@lru_cache(maxsize=256)
def last_four(tag: str) -> str | None:
    """The four digits by which a longer tag may be called."""
    bare = tag.replace("-", "")
    return bare[-4:] if len(bare) > 4 and bare[-4:].isdigit() else None
