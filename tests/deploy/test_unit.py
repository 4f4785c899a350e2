"""deploy/mci-gateway.service, as systemd itself reads it. It is not started."""

import subprocess
import sys
from pathlib import Path

from tests.shared import program

UNIT = Path(__file__).parents[2] / "deploy" / "mci-gateway.service"


def analyze(*arguments):
    return subprocess.run([program("systemd-analyze"), *arguments], capture_output=True, text=True)


def test_systemd_knows_every_line(tmp_path):
    here = tmp_path / UNIT.name
    here.write_text(UNIT.read_text().replace("/opt/mci-gateway/bin/mci-gateway", sys.executable))
    verified = analyze("verify", here)
    assert verified.returncode == 0
    assert UNIT.name not in verified.stderr


def test_its_exposure_is_at_most_two_in_ten():
    rated = analyze("security", "--offline=true", "--threshold=20", UNIT)
    assert rated.returncode == 0, rated.stdout + rated.stderr
