import pytest
from typer.testing import CliRunner

from gateway.cli import app
from gateway.demo.transcript import read_transcript
from gateway.errors import SetupError
from tests.scene import write_site

TRANSCRIPT = """\
# A comment.
plan: nps

## A caption.
0:00 Medic 305: MCI crash at Cañon Road, 7 pts
1:00:05 medic 305: RED 0853 M45 chest @14:32
        + YELLOW 0854
61:00
"""


@pytest.fixture
def replay(tmp_path):
    def run(transcript, *options):
        path = tmp_path / "drill.txt"
        path.write_text(transcript, "utf-8")
        return command(str(path), *options)

    return run


def command(*arguments):
    result = CliRunner().invoke(app, ["replay", *arguments], catch_exceptions=False)
    assert result.exit_code == 0
    return " ".join(result.output.split())


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_transcript_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    path = tmp_path / "drill.txt"
    path.write_bytes(TRANSCRIPT.replace("\n", line_end).encode(encoding))
    transcript = read_transcript(path)
    assert transcript.plan == "nps"
    assert [(c.line, c.seconds, c.speaker, c.text, c.captions) for c in transcript.cues] == [
        (5, 0, "Medic 305", "MCI crash at Cañon Road, 7 pts", ("A caption.",)),
        (6, 3605, "medic 305", "RED 0853 M45 chest @14:32\nYELLOW 0854", ()),
        (8, 3660, "", "", ()),
    ]


@pytest.mark.parametrize(
    ("transcript", "mistake"),
    [
        ("", "line 1: nobody says anything"),
        ("\nMedic 305: STATUS", "line 2: does not begin with a time"),
        ("0:75 Medic 305: STATUS", "line 1: 0:75 is not a time"),
        ("0:30 Dispatch: STATUS\n0:10 Dispatch: STATUS", "line 2: 0:10 is earlier than line 1"),
        ("0:00 Medic 305 STATUS", "line 1: needs a name, a colon and a text"),
        ("0:00 Medic 305:", "line 1: needs a name, a colon and a text"),
        ("+ RED 0853", r"line 1: begins with \+"),
        ("plan: skagitt", 'line 1: .* Did you mean "skagit"'),
        ("0:00 Dispatch: STATUS\nplan: nps", "line 2: the plan is named once"),
        ("0:00 Dispatch: ?\n0:05 Medik 305: ?", 'line 2: .* Did you mean "Medic 305"'),
        ("0:00 field: MCI\n0:05 Dispatch: OK {0853}", "line 2: Dispatch has no such notice"),
        ("0:00 field: MCI\n0:05 Dispatch: OK {0853", "line 2: has no closing brace"),
    ],
)
def test_a_mistake_is_named_by_file_and_line(replay, transcript, mistake):
    with pytest.raises(SetupError, match=f"drill.txt: {mistake}"):
        replay(transcript)


@pytest.mark.parametrize(
    ("arguments", "mistake"),
    [
        (["ccemsaa"], 'Did you mean "ccemsa"'),
        (["gone.txt"], "gone.txt: there is no such file"),
        (["--as", "RMC nurs"], '--as: .* Did you mean "RMC nurse"'),
    ],
)
def test_a_mistaken_argument_is_named(arguments, mistake):
    with pytest.raises(SetupError, match=mistake):
        command(*arguments)


def test_with_no_file_it_plays_the_main_job_and_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    output = command()
    assert "Medic 305 -> RED 0853 M45 chest, M305" in output
    assert "Medic 305 <- M305 to RMC" in output
    assert not list(tmp_path.iterdir())


def test_as_shows_one_persons_phone():
    output = command("--as", "dispatch")
    assert "Dispatch <- " in output
    assert "Dispatch -> OK 1" in output
    assert "nurse" not in output


def test_words_in_braces_pick_a_notice_and_a_star_answers_all(replay):
    output = replay(
        "0:00 field: MCI crash at Manning, 12 pts\n"
        "0:00 M305: RED 0853 M45, M305\n"
        "0:00 M310: RED 0854 F30, M310\n"
        "0:00 control: ok {m305}\n"
        "0:30 control: OK *\n"
        "0:40 control: OK *\n"
    )
    before, _, after = output.partition("14:00:30")
    assert "<- M305 to RMC" in before
    assert "<- M310 to " not in before
    assert "<- M310 to " in after
    assert "Line 6 is left out" in after


def test_a_site_of_ones_own_is_played_without_its_database_or_carriers(tmp_path, monkeypatch):
    monkeypatch.setenv("MCI_DATABASE_URL", f"sqlite:///{tmp_path / 'real.db'}")
    output = command("--config", str(write_site(tmp_path, plan="skagit")))
    assert "Skagit County" in output
    assert "RMC charge nurse -> OK" in output
    assert sorted(path.name for path in tmp_path.iterdir()) == ["gateway.toml", "roster.csv"]


def test_a_site_can_be_played_before_it_has_any_channel(tmp_path):
    site = write_site(tmp_path)
    site.write_text(site.read_text().partition("[twilio]")[0])
    assert "Medic 305 <- M305 to RMC" in command("--config", str(site))


def test_a_text_cannot_steer_the_terminal(replay):
    output = replay("## \x1b]0;title\x07\n0:00 field: RED 0853 \x1b[2J chest\0")
    assert "RED 0853" in output
    assert output.isprintable()
