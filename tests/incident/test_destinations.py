from datetime import UTC, datetime

import pytest

from gateway.incident.destinations import Option, needs, suggest, without_contact
from gateway.incident.state import Patient
from gateway.plans.model import NoContact


def patient(color, complaint=None, **details):
    tagged = {"id": 1, "tag": "1", "tagged_at": datetime.now(UTC), "tagged_by": None}
    return Patient(color=color, complaint=complaint, **tagged, **details)


def hospital(name, minutes, *capabilities, beds=None, left=None, sent=None, **state):
    return Option(
        facility=name,
        minutes=minutes,
        capabilities=capabilities,
        beds=beds or {},
        left=left or beds or {},
        sent=sent or {},
        **state,
    )


NEAR, TRAUMA = hospital("NEAR", 5), hospital("TRAUMA", 25, "trauma")


def test_a_red_passes_the_nearest_hospital_for_a_trauma_center():
    assert suggest([patient("red")], [NEAR, TRAUMA]) == ("TRAUMA", "trauma")


def test_a_red_takes_a_bed_elsewhere_once_the_trauma_center_is_full():
    full = hospital("TRAUMA", 25, "trauma", beds={"red": 2}, left={"red": 0})
    assert suggest([patient("red")], [NEAR, full]) == ("NEAR", "no_trauma_bed")


CHILDRENS = hospital("CHILDRENS", 3, "trauma", "pediatric", children_only=True)


@pytest.mark.parametrize("who", [{"age_years": 18}, {"age_group": "adult"}, {}])
def test_a_childrens_hospital_is_suggested_for_nobody_who_may_be_an_adult(who):
    child, other = patient("red", age_years=6), patient("red", **who)
    full = hospital("NEAR", 5, beds={"red": 1}, left={"red": 0})
    assert suggest([other], [CHILDRENS, NEAR]) == ("NEAR", "no_trauma")
    assert suggest([other], [CHILDRENS, full]) == ("NEAR", "all_full")
    assert suggest([child, other], [CHILDRENS, TRAUMA], staying="CHILDRENS").facility == "TRAUMA"


@pytest.mark.parametrize("who", [{"age_years": 17}, {"age_group": "child"}])
def test_a_childrens_hospital_takes_anyone_under_eighteen(who):
    assert suggest([patient("red", **who)], [CHILDRENS, TRAUMA]).facility == "CHILDRENS"


def test_a_childrens_hospital_takes_an_adult_when_all_others_divert():
    closed = hospital("TRAUMA", 25, "trauma", diverting=True)
    adult = patient("red", age_years=40)
    assert suggest([adult], [CHILDRENS, closed]) == ("CHILDRENS", "children_only")


def test_diversion_outweighs_everything_until_all_divert():
    closed = hospital("TRAUMA", 25, "trauma", diverting=True)
    assert suggest([patient("red")], [NEAR, closed]).facility == "NEAR"
    assert suggest([patient("red")], [closed]) == ("TRAUMA", "all_diverting")


@pytest.mark.parametrize(
    ("who", "capability"),
    [
        (patient("yellow", "burns to both arms"), "burn"),
        (patient("yellow", "smoke inhalation"), "hyperbaric"),
        (patient("green", "30 wks pregnant"), "obstetric"),
        (patient("yellow", "head injury"), "neuro"),
        (patient("yellow", age_years=6), "pediatric"),
        (patient("green", age_group="infant"), "pediatric"),
    ],
)
def test_a_special_need_goes_to_a_hospital_that_can_take_it(who, capability):
    assert suggest([who], [NEAR, hospital("FAR", 30, capability)]) == ("FAR", capability)


def test_a_denied_or_minor_complaint_is_no_special_need():
    assert needs(patient("yellow", "leg, no burns")) == needs(patient("green", "burn")) == set()


def test_room_is_kept_at_the_nearest_for_those_who_come_on_their_own():
    nearly_full = hospital("NEAR", 2, beds={"green": 40}, left={"green": 10})
    fuller = hospital("FAR", 30, beds={"green": 10}, left={"green": 1})
    assert suggest([patient("green")], [nearly_full, fuller]).facility == "FAR"


def test_the_load_is_spread_before_any_beds_are_reported():
    busy = hospital("NEAR", 5, sent={"yellow": 3})
    assert suggest([patient("yellow")], [busy, hospital("FAR", 15)]) == ("FAR", "spread")


def test_a_unit_keeps_its_hospital_only_while_that_will_do():
    assert suggest([patient("green")], [NEAR, TRAUMA], staying="TRAUMA").facility == "TRAUMA"
    assert suggest([patient("red")], [NEAR, TRAUMA], staying="NEAR").facility == "TRAUMA"


def test_without_contact_each_other_trauma_hospital_takes_two_reds():
    rule = NoContact(first_to_primary=10, reds_to_each_other=2)
    primary = hospital("PRIMARY", 5, "trauma", sent={"green": 10})
    had_two = hospital("NEXT", 10, "trauma", sent={"red": 2})
    assert (
        without_contact([patient("red")], [primary, had_two, TRAUMA], rule, "PRIMARY") == "TRAUMA"
    )
    assert without_contact([patient("red")], [primary, had_two], rule, "PRIMARY") is None
