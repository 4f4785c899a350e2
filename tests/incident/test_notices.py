from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.state.notices import Notices
from gateway.simulation.simulation import START

ASKED = [
    events.NoticeRaised(
        1, "facility:RMC", "call_in", "transport.call_in", 1, {}, addresses=("sms:nurse",)
    ),
    events.NoticeClimbed(1, 1, "facility:RMC", ("voice:nurse",)),
    events.NoticeClimbed(1, 2, "facility:RMC", ("sms:supervisor",)),
]


def after(happenings):
    notices = Notices()
    for seq, event in enumerate(happenings, start=1):
        notices.apply(Record(seq, 1, START, None, None, seq, event), event)
    return notices.all[1]


def test_a_notice_knows_where_each_step_went_so_that_all_can_be_withdrawn():
    notice = after(ASKED)
    assert notice.first_sent_to == ("sms:nurse",)
    assert notice.copies == ("voice:nurse", "sms:supervisor")
    assert notice.round == 2


def test_a_notice_that_is_handed_over_starts_afresh():
    notice = after([*ASKED, events.NoticePassed(1, "facility:SAMC", ("sms:other",))])
    assert (notice.first_sent_to, notice.copies) == (("sms:other",), ())
