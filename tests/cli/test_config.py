import re

import pytest

from tests.scene import write_site
from tests.upkeep.commands import run


@pytest.mark.parametrize("command", [["backup"], ["link", "Dispatch"], ["export", "cap.xml"]])
async def test_no_command_falls_back_on_sqlite_because_secrets_were_not_loaded(tmp_path, command):
    config = write_site(tmp_path)
    (tmp_path / "secrets.env").write_text("MCI_DATABASE_URL='postgresql://mci@127.0.0.1/mci'\n")
    ran = await run(*command, "--config", config)
    assert ran.status == 1
    assert "sets MCI_DATABASE_URL, but is not loaded. Run: set -a" in ran.output
    assert not (tmp_path / "gateway.db").exists()


async def test_the_release_can_be_asked_for():
    assert re.fullmatch(r"mci-gateway \d+\.\d+\S*\n", (await run("--version")).output)
