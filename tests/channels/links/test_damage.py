import pytest

from gateway.channels.links.damage import with_damage_shown


@pytest.mark.parametrize(
    ("heard", "stored"),
    [
        ("RED 08\ufffd53 M45", "RED (garbled) M45"),
        ("RED \ufffd 45 M", "RED (garbled) 45 M"),
        ("RED 1 M\ufffd chest,M-30\ufffd", "RED 1 (garbled) chest,(garbled)"),
        ("RED\ufffd 1 ni\ufffdo", "RED\ufffd 1 ni\ufffdo"),
    ],
)
def test_a_damaged_number_is_never_left_to_read_as_another(heard, stored):
    assert with_damage_shown(heard) == stored
