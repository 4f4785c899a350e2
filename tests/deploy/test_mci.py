"""deploy/mci, in another folder, and with `printenv` in place of the gateway."""

import subprocess

import pytest

from tests.channels.links.support import edited
from tests.shared import program

GATEWAY = "/usr/sbin/runuser -u mci-gateway -- /opt/mci-gateway/bin/mci-gateway"


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n")])
def test_a_command_gets_the_secrets_however_they_were_saved(tmp_path, encoding, line_end):
    secrets = "# Keep it private.\n\nKANNEL_PASSWORD='a $b'\n"
    (tmp_path / "secrets.env").write_text(secrets, encoding, newline=line_end)
    script = edited("mci", {"/etc/mci-gateway": tmp_path, GATEWAY: program("printenv")})
    ran = subprocess.run(["sh", "-c", script, "mci", "KANNEL_PASSWORD"], capture_output=True)
    assert (ran.stdout, ran.stderr) == (b"a $b\n", b"")
