"""Numbers with their nouns. It imports nothing, so that any message can use it."""


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def dimensions(rows: int, columns: int) -> str:
    """
    >>> dimensions(1, 5), dimensions(5, 1)
    ('1 row and 5 columns', '5 rows and 1 column')
    """
    return f"{count(rows, 'row')} and {count(columns, 'column')}"
