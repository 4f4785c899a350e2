"""The made-up county and casualties of the surge benchmark and the fault run."""

import random
import re
from dataclasses import dataclass

from tests.channels.loopback import PUBLIC_URL
from tests.channels.twilio.carrier import NUMBER

CHIEF, CONTROL, DISPATCH = "+15595550103", "+15595550111", "+15595550121"
MEDICS = [f"+155955501{n}" for n in range(40, 52)]
ROSTER = f"""\
name,role,phone,unit,facility,order
Battalion 1,field,{CHIEF},,,
RMC charge nurse,hospital,{CONTROL},,RMC,1
RMC house supervisor,hospital,+15595550112,,RMC,2
SAMC charge nurse,hospital,+15595550113,,SAMC,1
VCH charge nurse,hospital,+15595550114,,VCH,1
Dispatch,dispatch,{DISPATCH},,,
""" + "".join(f"Medic {301 + n},field,{phone},M{301 + n},,\n" for n, phone in enumerate(MEDICS))

SITE_FILE = """\
plan = "ccemsa"
roster = "roster.csv"
control = ["RMC", "SAMC"]
facility = [
  {{ id = "RMC", capabilities = ["trauma"], minutes = 12 }},
  {{ id = "SAMC", minutes = 8 }},
  {{ id = "VCH", capabilities = ["pediatric"], minutes = 20 }},
]
unit = [{units}]
[http]
port = {port}
public_url = "{public_url}"
[twilio]
number = "{number}"
api_url = "{api_url}"
{twilio}
"""
COMPLAINTS = {
    "RED": ("chest", "head injury", "abd bleed", "airway burns", "crushed pelvis"),
    "YELLOW": ("femur fx", "back pain", "open fx arm", "leg burns", "abd pain"),
    "GREEN": ("lacs", "wrist", "bruises", "ankle", "neck pain"),
}


@dataclass(frozen=True)
class Report:
    medic: str
    color: str
    tag: str
    details: str
    unit: str

    @property
    def text(self):
        return f"{self.color} {self.tag} {self.details}, {self.unit}"


def reports(red, yellow, green, *, fresh_units, seed=1):
    """The medics take turns. Each names their own unit, or a fresh one for every two patients."""
    chance = random.Random(seed)
    colors = ["RED"] * red + ["YELLOW"] * yellow + ["GREEN"] * green
    chance.shuffle(colors)
    made = []
    for number, color in enumerate(colors):
        round_, medic = divmod(number, len(MEDICS))
        unit = 301 + medic + (round_ // 2 * len(MEDICS) if fresh_units else 0)
        who = f"{chance.choice('MF')}{chance.randrange(18, 85)}"
        details = f"{who} {chance.choice(COMPLAINTS[color])}"
        made.append(Report(MEDICS[medic], color, str(5001 + number), details, f"M{unit}"))
    return made


def write_site(config, casualties, port=0, api_url=PUBLIC_URL, **twilio):
    units = {f"M{301 + n}" for n in range(len(MEDICS))} | {each.unit for each in casualties}
    config.with_name("roster.csv").write_text(ROSTER)
    config.write_text(
        SITE_FILE.format(
            units=", ".join(f'{{ id = "{unit}" }}' for unit in sorted(units)),
            port=port,
            public_url=PUBLIC_URL,
            number=NUMBER,
            api_url=api_url,
            twilio="\n".join(f"{key} = {value}" for key, value in twilio.items()),
        )
    )
    return config


def tags_in(text):
    return re.findall(r"(?<!OK )\b[5-9]\d{3}\b", text)


def called_in(text):
    """The tags in those of a text's notices that ask for an answer."""
    return [tag for line in text.splitlines() if asked_for(line) for tag in tags_in(line)]


def read_back(text, report):
    return f"{report.color} {report.tag} {report.details}" in text


def asked_for(text):
    return [int(number) for number in re.findall(r"\bOK (\d+)", text)]


def acceptance(numbers):
    """`OK 12-15 18`."""
    runs = []
    for number in sorted(numbers):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return "OK " + " ".join(f"{low}-{high}" if high > low else f"{low}" for low, high in runs)


def print_table(rows):
    """Rows are dicts with the same keys."""
    cells = [list(rows[0]), *([str(value) for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for first, *others in cells:
        print(first.ljust(widths[0]), *map(str.rjust, others, widths[1:]), sep="  ", flush=True)
