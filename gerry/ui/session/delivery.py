"""What a visitor has chosen on Delivery zones. Its example town is a board of its own, apart from their grid."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

from gerry.errors import GerryError
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace

PAGE = "Delivery zones"
TOWN_ROWS = 7
TOWN_COLUMNS = 10
TOWN_CUSTOMERS = TOWN_ROWS * TOWN_COLUMNS
LARGEST_SEED = 2**53 - 1  # the largest whole number that a browser holds exactly
EXAMPLE_TOWN = "town"
MY_GRID = "own"
SOURCES = {EXAMPLE_TOWN: "An example town", MY_GRID: "My grid and rules"}
METHODS = {"ising": "The paper's Ising method", "exact": "Exact search"}
ALLOWED: dict[str, range | Mapping[str, str]] = {  # the values of each of the choices
    "customers": SOURCES,
    "zoning": METHODS,
    "company1": range(TOWN_CUSTOMERS + 1),
    "scatter": range(LARGEST_SEED + 1),
}


@dataclass
class Choices:
    """Each field has the name of its query parameter."""

    customers: str = EXAMPLE_TOWN
    zoning: str = "ising"  # the method
    company1: int = 21  # its customers in the example town: at first 30%
    scatter: int = 0  # the example town's seed

    def town(self) -> Workspace:
        share = self.company1 / TOWN_CUSTOMERS
        is_of_company_1 = random_grid(TOWN_ROWS, TOWN_COLUMNS, share=share, seed=self.scatter)
        is_of_company_0 = 1 - is_of_company_1  # a grid holds party A's votes
        return Workspace(is_of_company_0.tolist())

    def parameters(self) -> dict[str, str]:
        """Those that differ from a new visitor's."""
        at_first = asdict(Choices())
        return {name: str(value) for name, value in asdict(self).items() if value != at_first[name]}

    def take_parameter(self, name: str, text: str) -> None:
        value = _read(text, ALLOWED[name])
        if value is None:
            raise GerryError(f"The value of “{name}” in this link cannot be used, so it was left out.")
        setattr(self, name, value)


def _read(text: str, allowed: range | Mapping[str, str]) -> int | str | None:
    """None unless the text is one of the allowed values."""
    if not isinstance(allowed, range):
        return text if text in allowed else None
    try:
        number = int(text)
    except ValueError:
        return None
    return number if number in allowed else None
