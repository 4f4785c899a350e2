"""The words of the replay and the trainer, from templates/demo/."""

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

environment = Environment(
    loader=PackageLoader("templates", "demo"),
    autoescape=select_autoescape(),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def say(macro: str, **data: object) -> str:
    """A line for the terminal."""
    return str(getattr(environment.get_template("terminal.txt").module, macro)(**data)).strip()
