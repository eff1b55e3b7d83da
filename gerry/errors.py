"""The errors that gerry raises on purpose. Their text is written for the user."""


class GerryError(ValueError):
    """Input that gerry cannot use."""


class LimitError(GerryError):
    """Input that is past one of the limits in `gerry.limits`."""
