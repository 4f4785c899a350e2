import pytest

from gateway.cli.link import link
from gateway.errors import SetupError
from tests.scene import write_site
from tests.upkeep.commands import run
from tests.web.board.rig import open_county


async def test_a_link_is_made_beside_a_running_gateway_and_signs_in_there(tmp_path):
    async with open_county(tmp_path, f"sqlite:///{tmp_path / 'gateway.db'}") as county:
        options = ("--config", tmp_path / "gateway.toml", "--url", f"{county.url}/")
        url = (await run("link", "rmc CHARGE nurse", *options)).output.strip()
        nurse = await county.visitor()
        await nurse.sign_in(url)
        assert "RMC charge nurse" in (await nurse.get("control")).words


def test_a_link_is_at_the_public_address(tmp_path, capsys, monkeypatch):
    monkeypatch.delenv("MCI_DATABASE_URL", raising=False)
    link("Dispatch", write_site(tmp_path))
    assert capsys.readouterr().out.startswith("https://gateway.invalid/board/sign-in/")


@pytest.mark.parametrize(
    ("name", "url", "said"),
    [
        ("Dispach", None, '"Dispach" is not on the roster. Did you mean "Dispatch"'),
        ("Dispatch", "laptop:8080", '--url "laptop:8080" is not an address'),
    ],
)
def test_a_mistake_is_named(tmp_path, name, url, said):
    with pytest.raises(SetupError, match=said):
        link(name, write_site(tmp_path), url)
