import asyncio
import os
import sys

import pytest

from tests.scene import write_site
from tests.web.board.rig import open_county


async def link(folder, *arguments):
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "gateway", "link", "--config", folder / "gateway.toml", *arguments),
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.PIPE,
        env={name: value for name, value in os.environ.items() if name != "MCI_DATABASE_URL"},
    )
    output, errors = await process.communicate()
    return process.returncode, output.decode().strip(), errors.decode().strip()


async def test_a_link_is_made_beside_a_running_gateway_and_signs_in_there(tmp_path):
    async with open_county(tmp_path, f"sqlite:///{tmp_path / 'gateway.db'}") as county:
        _, url, _ = await link(tmp_path, "rmc CHARGE nurse", "--url", f"{county.url}/")
        nurse = await county.visitor()
        await nurse.sign_in(url)
        assert "RMC charge nurse" in (await nurse.get("control")).words


async def test_a_link_is_at_the_public_address(tmp_path):
    write_site(tmp_path)
    code, url, _ = await link(tmp_path, "Dispatch")
    assert (code, url.rpartition("/")[0]) == (0, "https://gateway.invalid/board/sign-in")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["Dispach"], '"Dispach" is not on the roster. Did you mean "Dispatch"?'),
        (["Dispatch", "--url", "laptop:8080"], '--url "laptop:8080" is not an address.'),
    ],
)
async def test_a_mistake_is_named_and_no_link_is_made(tmp_path, arguments, said):
    write_site(tmp_path)
    code, url, error = await link(tmp_path, *arguments)
    assert (code, url) == (1, "")
    assert error.startswith(said)
