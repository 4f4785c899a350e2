import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.channels import sms
from gateway.channels.sms import plain, segments

any_text = st.text(st.characters(exclude_categories=()))


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("", 1),
        ("a" * 160, 1),
        ("a" * 161, 2),
        ("a" * 306, 2),
        ("a" * 307, 3),
        ("é" * 160, 1),
        ("€" * 80, 1),
        ("€" * 80 + "a", 2),
        ("a" * 152 + "{" + "a" * 152, 3),  # an escape stays with its character
        ("`" + "a" * 69, 1),
        ("`" + "a" * 70, 2),
        ("骨" * 134, 2),
        ("骨" * 135, 3),
        ("🚑" * 35, 1),
        ("🚑" * 67, 3),  # so do the halves of a surrogate pair
    ],
)
def test_segments_are_counted_as_the_network_counts_them(text, count):
    assert segments(text) == count


@pytest.mark.parametrize(
    ("typed", "sent"),
    [
        ("can’t walk — “dizzy”…", 'can\'t walk - "dizzy"...'),
        ("Zoë Ávila, Łódź", "Zoe Avila, Lodz"),
        ("José Peña", "José Peña"),
        ("Jose\u0301 q\u0301", "José q"),
        ("RED\u00a0０８５３", "RED 0853"),
        ("RED 08\u200b5\x003\ud83d\ufeff", "RED 0853"),
        ("🚑 M305 👩‍⚕️ 🇺🇸 ❤️", "M305"),
        ("tag 1️⃣", "tag 1"),
        ("line one 🚑\nline two", "line one \nline two"),
        ("骨折。 перелом हिन्दी كسر", "骨折。 перелом हिन्दी كسر"),
    ],
)
def test_plain_folds_what_it_can_and_keeps_other_scripts(typed, sent):
    assert plain(typed) == sent


@pytest.mark.parametrize(
    ("typed", "sent"),
    [
        ("1½ in", "1 1/2 in"),
        ("2🚑3", "2 3"),
        ("10² cm", "10^2 cm"),
        ("50µg", "50ug"),
        ("GCS≤8, L≠R, BP↓", "GCS<=8, L!=R, BP down"),
        ("104°F", "104 deg F"),
    ],
)
def test_folding_never_changes_a_number_or_its_sense(typed, sent):
    assert plain(typed) == sent


@settings(derandomize=True, max_examples=300, deadline=None)
@given(any_text)
def test_any_text_becomes_one_that_can_be_sent(text):
    assert b"\0" not in plain(text).encode()
    assert sms.cost(plain(text)) == sms.cost(text)


def test_a_text_costs_what_is_sent_and_bundles_stop_at_four_segments():
    limits = sms.limits(4)
    assert limits.cost("’" * 160) == 1
    assert limits.fits("a" * 612)
    assert not limits.fits("a" * 613)
    assert not limits.fits("骨" * 269)


def test_the_limits_cannot_trip_the_loop_guard_or_outrun_the_line():
    limits = sms.limits(0.25, ["+15595550100"])
    assert limits.recipient_rate.burst + 30 * limits.recipient_rate.per_second < 30
    assert (limits.rate.per_second, limits.rate.burst) == (0.25, 1)


def test_limits_can_be_had_without_loading_an_sdk():
    script = (
        "import sys; from gateway.channels import sms, telegram, twilio;"
        "sms.limits(1), telegram.limits(), twilio.voice_limits();"
        "sys.exit(bool({'twilio', 'telegram'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
