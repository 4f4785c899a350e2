"""What must hold after a fault run, judged from the phones' side and from the event log."""

from collections import Counter
from dataclasses import dataclass

from tests.benchmarks import county


@dataclass(frozen=True)
class Evidence:
    reports: list  # every one that the carrier took from a medic
    patients: list  # as the API shows them
    tagged: Counter  # how often the log makes a patient of each tag
    inbox: Counter  # how often each text is in the inbox
    sent: list  # every text that the carrier took from a gateway

    def faults(self):
        """The tags at fault, by kind."""
        shown = {(each["tag"], each["color"], each["unit"]) for each in self.patients}
        to_control = (each.text for each in self.sent if each.to == county.CONTROL)
        called_in = {tag for text in to_control for tag in county.called_in(text)}
        read_back = self._read_backs()
        checks = {
            "lost": lambda it: (it.tag, it.color.lower(), it.unit) not in shown,
            "applied twice": lambda it: max(self.tagged[it.tag], self.inbox[it.text]) > 1,
            "not called in": lambda it: it.tag not in called_in,
            "not read back": lambda it: not read_back[it.tag],
        }
        return {kind: [it.tag for it in self.reports if bad(it)] for kind, bad in checks.items()}

    def repeats(self):
        to_control = (each.text for each in self.sent if each.to == county.CONTROL)
        call_ins = Counter(number for text in to_control for number in county.asked_for(text))
        return {
            "call-ins repeated": call_ins.total() - len(call_ins),
            "read-backs repeated": sum(count - 1 for count in self._read_backs().values()),
        }

    def _read_backs(self):
        by_tag = {report.tag: report for report in self.reports}
        return Counter(
            tag
            for each in self.sent
            for tag in set(county.tags_in(each.text)) & by_tag.keys()
            if each.to == by_tag[tag].medic and county.read_back(each.text, by_tag[tag])
        )
