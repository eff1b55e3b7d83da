"""Every limit on input and resources. A host changes one by setting its environment variable."""

import os
from dataclasses import dataclass

from gerry.errors import GerryError, LimitError

MEGABYTE = 2**20


@dataclass(frozen=True)
class Limit:
    variable: str
    default: int
    unit: str

    @property
    def value(self) -> int:
        text = os.environ.get(self.variable)
        if text is None:
            return self.default
        if not text.strip().isdecimal() or int(text) < 1:
            raise GerryError(f"{self.variable} must be a whole number of 1 or more, not {text!r}.")
        return int(text)

    def __str__(self) -> str:
        return f"the limit of {self.value:,} {self.unit} ({self.variable})"

    def check(self, amount: float, subject: str) -> None:
        """Refuse `amount` if it is past the limit. `subject` starts the message: "The grid"."""
        if amount > self.value:
            raise LimitError(f"{subject} is past {self}.")


CELLS = Limit("GERRY_MAX_CELLS", 10_000, "cells")
VOTES_PER_CELL = Limit("GERRY_MAX_VOTES_PER_CELL", 1_000, "votes per cell")
QUBO_VARIABLES = Limit("GERRY_MAX_QUBO_VARIABLES", 3_000, "QUBO variables")
UPDATES = Limit("GERRY_MAX_UPDATES", 10_000, "updates")
EFFORT = Limit("GERRY_MAX_EFFORT", 100_000_000, "steps per update")
SEARCH_MEMORY = Limit("GERRY_MAX_SEARCH_MB", 512, "MB for an exact search")
CENSUS_MEMORY = Limit("GERRY_MAX_CENSUS_MB", 512, "MB for a census")
UPLOAD = Limit("GERRY_MAX_UPLOAD_MB", 10, "MB for a file")
UNPACKED = Limit("GERRY_MAX_UNPACKED_MB", 50, "MB for a file once unpacked")

# The code of one grid or drawing. The server refuses a request of over 16 KB that comes in pieces, as on any network.
LINK = Limit("GERRY_MAX_LINK_LENGTH", 14_000, "characters in a link")
ADDRESS_BESIDE_LINK = 1_000  # characters: a whole address is shorter than LINK and this together

# Real maps.
MAP_FILE = Limit("GERRY_MAX_MAP_MB", 200, "MB for a map's file")
MAP_UNPACKED = Limit("GERRY_MAX_MAP_UNPACKED_MB", 400, "MB for a map once unpacked")
MAP_UNITS = Limit("GERRY_MAX_MAP_UNITS", 150_000, "units in a map")
MAP_VERTICES = Limit("GERRY_MAX_MAP_VERTICES", 10_000_000, "vertices in a map")
MAP_VALUES = Limit("GERRY_MAX_MAP_VALUES", 30_000_000, "values in a map's table")
MAP_ISLANDS = Limit("GERRY_MAX_MAP_ISLANDS", 1_000, "islands in a map")
EXACT_UNITS = Limit("GERRY_MAX_EXACT_UNITS", 40, "units for an exact method")
SAMPLE = Limit("GERRY_MAX_SAMPLE", 100_000_000, "districts in a sample")
DOWNLOAD_SECONDS = Limit("GERRY_MAX_DOWNLOAD_SECONDS", 240, "seconds for a download")

# The dashboard's shared pool of workers.
WORKERS = Limit("GERRY_WORKERS", min(os.cpu_count() or 1, 2), "workers")
CACHE = Limit("GERRY_MAX_CACHE_MB", 200, "MB of finished jobs")
QUEUE = Limit("GERRY_MAX_QUEUE", 200, "waiting runs")
RUN_SECONDS = Limit("GERRY_MAX_RUN_SECONDS", 300, "seconds for a run")
GRACE_SECONDS = Limit("GERRY_GRACE_SECONDS", 60, "seconds away before a run is cancelled")
