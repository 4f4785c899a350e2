"""The words of templates/site/."""

import re

from jinja2 import Environment, PackageLoader, StrictUndefined

environment = Environment(
    loader=PackageLoader("templates", "site"),
    undefined=StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)
environment.filters["cell"] = lambda text: (
    '"{}"'.format(text.replace('"', '""')) if re.search('[",\n]', text) else text
)


def say(macro: str, /, **data: object) -> str:
    text = str(getattr(environment.get_template("terminal.txt").module, macro)(**data))
    return "\n".join(" ".join(line.split()) for line in text.strip().split("\n\n"))
