"""The words of the replay and the trainer, from templates/demo/."""

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

environment = Environment(
    loader=PackageLoader("templates", "demo"),
    autoescape=select_autoescape(),
    undefined=StrictUndefined,
    auto_reload=False,
    trim_blocks=True,
    lstrip_blocks=True,
)


def lines(template: str, macro: str, **data: object) -> list[str]:
    text = str(getattr(environment.get_template(template).module, macro)(**data))
    return [line.strip() for line in text.split("\n") if line.strip()]


def say(macro: str, **data: object) -> str:
    """Words for the terminal."""
    return "\n".join(lines("terminal.txt", macro, **data))
