"""The one error that a user is meant to see."""


class InputError(Exception):
    """A file, setting or request that cannot be used: where it is, what is wrong, and what to do about it."""

    def __init__(self, place: str, cause: str, remedy: str = "") -> None:
        super().__init__(place, cause, remedy)
        self.place = place
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.place}: {self.cause.rstrip('.')}. {self.remedy}".rstrip()
