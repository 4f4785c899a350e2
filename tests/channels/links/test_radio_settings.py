import pytest
from pydantic import ValidationError

from tests.channels.links.support import site_settings

CALL = {"callsign": "N0CALL-10"}


@pytest.mark.parametrize(
    ("tables", "mend"),
    [
        ({"aprs": {"callsign": "N0CALL-16"}}, "SSID up to 15"),
        ({"aprs": CALL | {"path": ["WIDE1-1,WIDE2-1"]}}, "is not a callsign"),
        ({"aprs": CALL | {"path": ["WIDE1-1"] * 9}}, "over 8 digipeaters"),
        ({"aprs": CALL | {"host": "tnc:8001"}}, "name or address alone"),
        ({"aprs": CALL | {"host": "tnc..local"}}, "name or address alone"),
        ({"aprs": CALL | {"serial": "COM3", "port": 8001}}, "Keep either serial"),
        ({"meshtastic": {}}, "Add host"),
        ({"meshtastic": {"host": "node", "serial": "COM3"}}, "Keep either serial"),
        ({"meshtastic": {"host": "node", "seconds_between_texts": 1}}, "greater than 2"),
        ({"kannel": {"url": "127.0.0.1:13013"}}, "is not a web address"),
        ({"kannel": {"number": "MCI"}}, "takes replies"),
    ],
)
def test_a_wrong_setting_says_the_mend(tables, mend):
    with pytest.raises(ValidationError, match=mend):
        site_settings(**tables)


def test_settings_are_taken_as_people_write_them():
    settings = site_settings(
        aprs={"callsign": "n0call-0", "host": "::1"}, kannel={"number": "+1 (559) 555-0100"}
    )
    assert (settings.aprs.callsign, settings.kannel.number) == ("N0CALL", "+15595550100")
