"""The one error that users meet, and the place that it points to."""

from typing import Final, NamedTuple

from supercab_py.language import tr

BAD_INPUT: Final = "#N/A"
UNDEFINED: Final = "#DIV/0!"
PAST_LIMIT: Final = "#NUM!"


class Place(NamedTuple):
    """An argument (or a cell address, or a file) and a position in it, counted from 1."""

    name: str
    row: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        if self.row is None:
            return self.name
        if self.column is None:
            return tr("{name} row {row}", name=self.name, row=self.row)
        return tr(
            "{name} row {row}, column {column}", name=self.name, row=self.row, column=self.column
        )


class ModelError(ValueError):
    """Input that cannot be answered. The message gives the place, the cause and the remedy.

    `code` is the error that a cell shows: BAD_INPUT for a mistake, UNDEFINED for a result that
    does not exist, PAST_LIMIT for a model too large or an accuracy not reached.
    """

    def __init__(self, reason: str, place: Place | None = None, code: str = BAD_INPUT) -> None:
        super().__init__(reason, place, code)
        self.reason = reason
        self.place = place
        self.code = code

    def __str__(self) -> str:
        if self.place is None:
            return self.reason
        return tr("{place}: {reason}", place=self.place, reason=self.reason)

    def at(self, place: Place) -> "ModelError":
        """The same error, told of another place: a command turns an argument into a cell."""
        return ModelError(self.reason, place, self.code)


class Cancelled(Exception):
    """The user stopped a long calculation."""
