"""What the models of the TOML files are built from."""

from typing import Annotated

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidatorFunctionWrapHandler,
    field_validator,
)

ANY_CASE = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)

Text = Annotated[str, Field(min_length=1)]
Words = Annotated[tuple[Text, ...], Field(min_length=1)]


class Table(BaseModel):
    """A table of a TOML file, in which an unknown key is a mistake."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        str_strip_whitespace=True,
        coerce_numbers_to_str=True,  # `id = 305`
        allow_inf_nan=False,
    )

    @field_validator("*", mode="wrap")
    @classmethod
    def _true_is_not_one(cls, given: object, validate: ValidatorFunctionWrapHandler) -> object:
        value = validate(given)
        if isinstance(given, bool) and not isinstance(value, bool):
            raise ValueError("must be a number, not true or false.")
        return value
