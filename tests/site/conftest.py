import pytest

from gateway.errors import SetupError
from gateway.site.load import load_site

TOP = 'plan = "ccemsa"\nroster = "roster.csv"\n'
TABLES = """
[[facility]]
id = "RMC"
name = "Regional Medical Center"
aliases = ["Regional"]

[[facility]]
id = "SAMC"

[[unit]]
id = "M305"
aliases = ["Rescue One"]
"""


class SiteFolder:
    """A small sound site, to which a test adds what it is about."""

    def __init__(self, folder):
        self.folder = folder
        self.file = folder / "gateway.toml"
        self.roster = folder / "roster.csv"
        self.roster.write_text("name,role,phone\nDispatch,dispatch,559-555-0121\n")

    def write(self, more="", *, top=TOP, tables=TABLES):
        self.file.write_text(f"{top}{more}\n{tables}", encoding="utf-8")

    def load(self, *args, **parts):
        self.write(*args, **parts)
        return load_site(self.file)

    def refusal(self, *args, **parts):
        with pytest.raises(SetupError) as refused:
            self.load(*args, **parts)
        return str(refused.value)

    def members(self, roster, *args, **parts):
        self.roster.write_bytes(roster if isinstance(roster, bytes) else roster.encode())
        return list(self.load(*args, **parts).roster)

    def roster_refusal(self, roster, *args, **parts):
        with pytest.raises(SetupError) as refused:
            self.members(roster, *args, **parts)
        assert str(refused.value).startswith(f"{self.roster}: ")
        return str(refused.value)


@pytest.fixture
def county(tmp_path):
    return SiteFolder(tmp_path)
