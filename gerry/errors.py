"""The errors that gerry raises on purpose. Their text is written for the user."""


class GerryError(ValueError):
    """Input that gerry cannot use. The message names the cause, in words for the user.

    Examples
    --------
    >>> import gerry
    >>> gerry.Problem.from_grid([[1, 0, 1]], district_size=2)
    Traceback (most recent call last):
    gerry.errors.GerryError: 3 cells do not divide into districts of 2. District sizes that would work: 1, 3.
    """


class LimitError(GerryError):
    """Input that is past one of the limits in docs/hosting.md. The message names the setting that moves it.

    Examples
    --------
    >>> import gerry
    >>> gerry.Problem.from_grid([[0] * 200] * 200)
    Traceback (most recent call last):
    gerry.errors.LimitError: A grid of 200 x 200 cells is past the limit of 10,000 cells (GERRY_MAX_CELLS).
    """
