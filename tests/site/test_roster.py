import pytest

from gateway.site.members import Member
from gateway.site.roster import read_roster


def roster(column, cell, role="field"):
    return f'name,role,{column}\nAna,{role},"{cell}"\n'


def test_a_row_gives_a_member_with_addresses_in_the_order_to_try_them(county):
    (member,) = county.members(
        "name,role,meshtastic,aprs,telegram,phone,unit,facility,order,office\n"
        "Ana,Official,!A1B2C3D4,n0call-7,7001,559 555 0101,m-305,regional,2,Medical Director\n"
    )
    assert member == Member(
        name="Ana",
        role="official",
        addresses=("sms:+15595550101", "telegram:7001", "aprs:N0CALL-7", "mesh:!a1b2c3d4"),
        unit="M305",
        facility="RMC",
        order=2,
        office="medical director",
    )


@pytest.mark.parametrize(
    "cell",
    [
        "(559) 555-0101",
        "559.555.0101",
        "559/555/0101",
        "+1 559 555 0101",
        "15595550101",
        "5595550101.0",
        "5595550101,00",
        "5,595,550,101",
        "5.595.550.101,00",
        "5.595550101E+09",
        "1,5595550101E+10",
        "'+15595550101",
        "=+15595550101",
        '=""+15595550101""',
        "\u202a+1 (559) 555\u20110101\u202c",
        "５５９５５５０１０１",
        "tel:+1-559-555-0101",
        "559-555-0101 (cell)",
    ],
)
def test_a_phone_number_survives_typing_and_spreadsheets(county, cell):
    assert county.members(roster("phone", cell))[0].addresses == ("sms:+15595550101",)


@pytest.mark.parametrize(
    ("column", "cell", "addresses"),
    [
        ("phone", "555-555-0101", ["sms:+15555550101"]),
        ("phone", "447700900123", ["sms:+447700900123"]),
        ("phone", "559-555-0101 / (559) 555-0102", ["sms:+15595550101", "sms:+15595550102"]),
        ("phone", "5595550101; 5595550101", ["sms:+15595550101"]),
        ("telegram", "7001.0", ["telegram:7001"]),
        ("telegram", "7,001", ["telegram:7001"]),
        ("telegram", "\u22121001234567890", ["telegram:-1001234567890"]),
        ("telegram", "-1.001234567891E+12", ["telegram:-1001234567891"]),
        ("aprs", "N0CALL-0", ["aprs:N0CALL"]),
        ("meshtastic", "a1b2c3d4", ["mesh:!a1b2c3d4"]),
    ],
)
def test_an_address_has_one_spelling_once_loaded(county, column, cell, addresses):
    assert list(county.members(roster(column, cell))[0].addresses) == addresses


def test_a_number_without_a_country_code_is_the_sites_countrys(county):
    (member,) = county.members(roster("phone", "7700900123"), 'phone_region = "GB"')
    assert member.addresses == ("sms:+447700900123",)


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("phone", "5.59555E+09", "lost its last digits"),
        ("phone", "-1214", "worked out as a sum"),
        ("phone", "555-0101", "area code"),
        ("phone", "559-555-010", "not a whole phone number"),
        ("phone", "33655550101", "not a whole phone number"),
        ("phone", "559-555-O1O1", "not a whole phone number"),
        ("phone", "559-555-HELP", "not a whole phone number"),
        ("phone", "559-555-0101 x12", "extension"),
        ("phone", "#####", "not a whole phone number"),
        ("telegram", "@ana", "numeric ID"),
        ("telegram", "+15595550101", "numeric ID"),
        ("telegram", "1.23457E+09", "lost its last digits"),
        ("telegram", "70.5", "numeric ID"),
        ("aprs", "N0CALL-16", "SSID up to 15"),
        ("meshtastic", "12345678", "!a1b2c3d4"),
    ],
)
def test_an_address_that_cannot_be_known_is_refused_by_row_and_cause(county, column, cell, cause):
    refusal = county.roster_refusal(roster(column, cell))
    assert f'row 2: {column} "{cell}"' in refusal
    assert cause in refusal


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",field,7002,,", "has no name"),
        ("Bo,,7002,,", "has no role. Use one of: field, hospital, dispatch, official."),
        ("Bo,feild,7002,,", 'Did you mean "field"?'),
        ("Bo,field,,,", "has no address"),
        ("Bo,field,7001,,", "7001 is also Ana's, in row 2"),
        ("Bo,hospital,7002,,", "facility is needed for hospital staff. Use one of: RMC, SAMC."),
        ("Bo,hospital,7002,SAMCC,", 'Did you mean "SAMC"?'),
        ("Bo,field,7002,,0", 'order "0"'),
        ("Bo,field,7002,,1.5", 'order "1.5"'),
        ('"Bo,field,7002,,\nCy,field,7003,,', 'has a "'),
    ],
)
def test_a_bad_row_refuses_the_roster(county, row, cause):
    text = f"name,role,telegram,facility,order\nAna,field,7001,,\n\n{row}\n"
    refusal = county.roster_refusal(text)
    assert ": row 4: " in refusal
    assert cause in refusal


def test_the_first_ten_bad_rows_are_told_together(county):
    lines = county.roster_refusal("name,role,phone\n" + "Ana,field,\n" * 25).splitlines()
    assert len(lines) == 11
    assert lines[-1].endswith("and 15 more rows.")


def test_repeated_names_are_numbered_past_any_that_are_taken(county):
    names = ["Medic", "MEDIC", "Medic (2)", "Medic"]
    rows = "".join(f"{name},field,{chat}\n" for chat, name in enumerate(names, 7001))
    loaded = [member.name for member in county.members(f"name,role,telegram\n{rows}")]
    assert loaded == ["Medic", "MEDIC (3)", "Medic (2)", "Medic (4)"]


def test_a_row_pasted_twice_is_one_member(county):
    assert len(county.members("name,role,telegram\n" + "Ana,field,7001\n" * 2)) == 1


def test_hospital_staff_belong_to_the_only_hospital(county):
    text = roster("telegram", "7001", role="hospital")
    assert county.members(text, tables='[[facility]]\nid = "RMC"')[0].facility == "RMC"


@pytest.mark.parametrize(
    ("cell", "unit"),
    [
        ("m305", "M305"),
        ("Medic 305", "M305"),
        ("rescue one", "M305"),
        ("e-12", "E12"),
        ("Medic 7", "M7"),
        ("Kings Medic 7", "KINGS MEDIC 7"),
        ("72.0", "72"),
        ("n/a", None),
    ],
)
def test_a_unit_is_spelled_as_in_a_text_and_need_not_be_listed(county, cell, unit):
    assert county.members(f"name,role,telegram,unit\nAna,field,7001,{cell}\n")[0].unit == unit


def test_a_group_is_told_things_but_speaks_for_nobody(county):
    county.roster.write_text(roster("telegram", "-7001", role="dispatch"))
    loaded = county.load().roster
    assert loaded.serving("dispatch")[0].addresses == ("telegram:-7001",)
    assert loaded.at("telegram:-7001") is None


def test_the_roster_is_read_afresh_each_time(county):
    settings = county.load().settings
    county.roster.write_text(roster("telegram", "7001"))
    assert read_roster(settings).at("telegram:7001").name == "Ana"
