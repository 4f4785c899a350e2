"""Alder County, which is made up, under any bundled plan."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from gateway.site.load import load_site
from gateway.site.site import Site

DEFAULT_PLAN = "ccemsa"
_FILES = Path(__file__).parent / "county"


@cache
def county(plan: str = DEFAULT_PLAN) -> Site:
    """Loaded from files, as any site is. A plan may add settings, and the officials it names."""
    settings = f'plan = "{plan}"\n' + _joined(f"{plan}.toml", "county.toml")
    with TemporaryDirectory(prefix="mci-gateway-") as folder:
        Path(folder, "roster.csv").write_text(_joined("roster.csv", f"{plan}.csv"), "utf-8")
        Path(folder, "gateway.toml").write_text(settings, "utf-8")
        return load_site(Path(folder, "gateway.toml"))


def _joined(*names: str) -> str:
    return "".join((_FILES / n).read_text("utf-8") for n in names if (_FILES / n).exists())
