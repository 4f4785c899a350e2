"""How well and how fast texts are read: `python -m tests.benchmarks.reading`."""

import time
import timeit
from collections import Counter

from parsers import parse
from tests.parsers import figures
from tests.shared import SHARED

USUAL = "RED 0853 M45 chest, M305"
LONGEST = "\n".join(f"YELLOW {tag:04} F30 open fx left leg, M305" for tag in range(1, 101))


def show(title, counts):
    print(f"{title}: " + ", ".join(f"{name} {count}" for name, count in counts.items()))


def microseconds(text, times):
    """Processor time in the best of several rounds."""
    timer = timeit.Timer(lambda: parse(text, figures.TABLE_SITE), timer=time.process_time)
    rounds = timer.repeat(number=times, repeat=25)
    return round(min(rounds) / times * 1e6)


def main():
    data = SHARED / "data"
    if data.is_dir():
        show("NEISS", figures.neiss(data / "neiss.tsv"))
        ambulances, failures = figures.callsigns(data / "callsigns_sf.tsv")
        forms = len(figures.UNIT_FORMS)
        show("Call signs", {"ambulances": len(ambulances), "forms": forms, "failed": len(failures)})
    else:
        print(f"NEISS and call signs: skipped, there is no {data}")
    cases = figures.table()
    counts = Counter(
        {"texts": len(cases), "right": 0, "asked needlessly": 0, "silently misread": 0}
    )
    counts.update(map(figures.verdict, cases))
    show("Model-written texts", counts)
    show(
        "Microseconds",
        {"one report": microseconds(USUAL, 200), "a text of 100 reports": microseconds(LONGEST, 2)},
    )


if __name__ == "__main__":
    main()
