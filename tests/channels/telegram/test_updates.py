from datetime import UTC, datetime

import pytest

from gateway.channels.telegram.updates import arrival_of
from gateway.inbound import ConsentChanged, GroupMoved, Text
from tests.channels.telegram.carrier import chat, user
from tests.channels.telegram.rig import GROUP, MEDIC, NURSE

ME, OURS = f"telegram:{MEDIC}", f"telegram:{GROUP}"
SPOT = {"latitude": 36.7477, "longitude": -119.7724}


def arrival(kind="message", bot="1", **fields):
    message = {"message_id": 5, "date": 1_700_000_000, "chat": chat(MEDIC), "from": user(MEDIC)}
    return arrival_of({"update_id": 1, kind: message | fields}, bot)


def test_a_private_text_has_its_sender_and_time():
    assert arrival(text="RED 0853").signal == Text(
        sender=ME,
        sender_name="Medic",
        body="RED 0853",
        sent_at=datetime(2023, 11, 14, 22, 13, 20, tzinfo=UTC),
        ref="1:7001:5",
    )


def test_in_a_group_the_sender_is_the_person():
    text = arrival(text="RED 0853", chat=chat(GROUP)).signal
    assert (text.sender, text.group) == (ME, OURS)


def test_an_anonymous_admin_is_neither_a_person_nor_the_group():
    text = arrival(text="ALL CLEAR", chat=chat(GROUP), sender_chat=chat(GROUP)).signal
    assert (text.sender, text.group) == (f"telegram:anonymous{GROUP}", OURS)


def test_each_edit_is_new_and_refers_to_the_original():
    original = arrival(text="RED 0853")
    edits = [
        arrival("edited_message", text=text, edit_date=1_700_000_000 + second)
        for text, second in (("RED 0854", 0), ("RED 0853", 0), ("RED 0854", 1))
    ]
    assert len({each.id for each in (original, *edits)}) == 4
    assert {(each.signal.ref, each.signal.edited) for each in edits} == {("1:7001:5", True)}


def test_a_new_bot_does_not_take_its_texts_for_the_old_ones():
    assert arrival(text="STATUS", bot="1").id != arrival(text="STATUS", bot="2").id


@pytest.mark.parametrize(
    ("fields", "body", "attachment"),
    [
        ({"photo": [{}], "caption": "RED 0853"}, "RED 0853", True),
        ({"voice": {}}, "", True),
        ({"location": SPOT}, "NOTE location 36.74770, -119.77240", False),
        ({"text": "/start K7Q2"}, "/start K7Q2", False),
        ({"text": "RED\0 0853 \ud83d"}, "RED\0 0853 \ufffd", False),
        ({"text": "RED 0853", "date": 10**30, "reply_to_message": 7}, "RED 0853", False),
        ({"text": "RED 0853", "from": {"id": MEDIC, "first_name": 5}}, "RED 0853", False),
    ],
)
def test_what_was_sent_becomes_the_text_it_stands_for(fields, body, attachment):
    text = arrival(**fields).signal
    assert (text.sender, text.body, text.attachment) == (ME, body, attachment)


def test_a_moving_location_and_telegrams_own_notices_are_ignored():
    assert arrival("edited_message", location=SPOT, edit_date=1_700_000_009) is None
    assert arrival(new_chat_members=[user(NURSE)], chat=chat(GROUP)) is None
    assert arrival("message_reaction") is None


@pytest.mark.parametrize(
    ("card", "phone"),
    [
        ({"user_id": MEDIC, "phone_number": "15595550101"}, "+15595550101"),
        ({"user_id": MEDIC, "phone_number": "+1 559 555 0101"}, "+15595550101"),
        ({"user_id": NURSE, "phone_number": "15595550111"}, None),
        ({"phone_number": "15595550111"}, None),
    ],
)
def test_only_ones_own_contact_proves_a_number(card, phone):
    text = arrival(contact=card).signal
    assert (text.own_phone, text.attachment) == (phone, phone is None)


@pytest.mark.parametrize(
    ("where", "standing", "reachable"),
    [
        (MEDIC, {"status": "kicked"}, False),
        (MEDIC, {"status": "member"}, True),
        (GROUP, {"status": "left"}, False),
        (GROUP, {"status": "restricted", "can_send_messages": False}, False),
        (GROUP, {"status": "administrator"}, True),
    ],
)
def test_blocking_or_removing_the_bot_changes_consent(where, standing, reachable):
    change = arrival("my_chat_member", chat=chat(where), new_chat_member=standing).signal
    assert change == ConsentChanged(address=f"telegram:{where}", reachable=reachable)


def test_both_notices_of_a_groups_move_are_one_event():
    left = arrival(chat=chat(-5), migrate_to_chat_id=GROUP)
    assert left == arrival(chat=chat(GROUP), migrate_from_chat_id=-5)
    assert left.signal == GroupMoved(old="telegram:-5", new=OURS)
