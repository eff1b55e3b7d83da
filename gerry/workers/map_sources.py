"""Where the Real maps page's files come from: the built-in map, the host's folder, the states, and uploads."""

import contextlib
import hashlib
import os
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from gerry.files.maps.archives import TABLES, only_table
from gerry.files.maps.downloads import downloads_allowed, is_fetched, map_path, missing
from gerry.files.maps.joining import holds_votes
from gerry.files.maps.states import UsState, states
from gerry.files.sniffing import is_map, kind

# Two values of `place` in the page's address. The others are states' codes and the names of the host's files.
BUILT_IN = "montreal"
UPLOAD = "upload"

_SHAPEFILE_PARTS = (".dbf", ".shx")  # which are read with their .shp, and are no maps of their own
_FIRST_NODE_BYTES = 500  # a graph that gerry wrote names its first node's district within these


@dataclass(frozen=True)
class Source:
    """Files that have not been read yet. Sources are equal when their addresses and keys are."""

    address: str  # what a link calls it
    key: str  # changes whenever the content does
    name: str = field(compare=False)
    # A path on the host, or an upload's files by name. None for the built-in map, and for a state from the list.
    content: Path | dict[str, bytes] | None = field(default=None, compare=False, repr=False)
    state: UsState | None = field(default=None, compare=False)  # a state from the list, which may need a download

    @property
    def uploaded_files(self) -> dict[str, bytes]:
        """Empty if this is no upload."""
        return self.content if isinstance(self.content, dict) else {}

    @cached_property
    def votes_only(self) -> bool:
        """Whether this is a lone table, which has to be joined to a map that is already open."""
        files = self.uploaded_files
        return len(files) == 1 and is_table(self.name, files[self.name], alone=True)

    @property
    def nbytes(self) -> int:
        """What it weighs in the cache of shared jobs."""
        return sum(len(content) for content in self.uploaded_files.values())


MONTREAL = Source(address=BUILT_IN, key=BUILT_IN, name="Montréal, 2013")


def offered() -> dict[str, Source]:
    """The built-in map, the host's maps and the states, by address."""
    sources = [MONTREAL, *_hosted_maps(), *_listed_states()]
    return {source.address: source for source in sources}


def _hosted_maps() -> list[Source]:
    folder = os.environ.get("GERRY_MAPS")
    if not folder:
        return []
    sources = []
    for path in sorted(Path(folder).glob("[!.]*")):
        with contextlib.suppress(OSError):  # a broken link, or a file that has just gone
            source = _hosted_map(path, path.stat().st_mtime_ns)
            if source:
                sources.append(source)
    return sources


@lru_cache(maxsize=1024)  # the folder is listed at every rerun, and telling a map takes a look inside the file
def _hosted_map(path: Path, changed_at: int) -> Source | None:
    if path.suffix.lower() in _SHAPEFILE_PARTS or not is_map(path):
        return None
    return Source(address=path.name, key=f"{path}:{changed_at}", name=path.name, content=path)


def _listed_states() -> list[Source]:
    can_download = downloads_allowed()
    available = [state for state in states() if can_download or is_fetched(state)]
    available.sort(key=lambda state: state.name)
    return [Source(address=state.code, key=state.code, name=state.name, state=state) for state in available]


def downloaded(state: UsState) -> Source:
    """A state as it is in the data folder. Its key changes when one of its files arrives."""
    key = f"{state.code} without {sorted(missing(state))}"
    return Source(address=state.code, key=key, name=state.name, content=map_path(state))


def uploaded(files: dict[str, bytes]) -> Source:
    """Files that belong together, named after the main one: a .shp, or else a map, or else the largest."""
    digest = hashlib.sha256()
    for name, content in sorted(files.items()):
        digest.update(f"{name}:{len(content)}:".encode(errors="replace"))
        digest.update(content)

    def importance(name: str) -> tuple[bool, bool, int]:
        return name.lower().endswith(".shp"), is_map(files[name]), len(files[name])

    return Source(address=UPLOAD, key=digest.hexdigest(), name=max(files, key=importance), content=files)


def is_table(name: str, content: bytes, *, alone: bool) -> bool:
    """A map may come with a readme, so a .txt counts as a table only if it is dropped alone."""
    if kind(content) == "zip":
        return only_table(content) is not None
    endings = (*TABLES, ".txt") if alone else tuple(TABLES)
    return name.lower().endswith(endings) and not is_map(content)


class Dropped(NamedTuple):
    """Files that were dropped in together, sorted by what they hold."""

    map: Source | None  # a map, a table of votes, or both
    plan: Source | None


def sort_dropped(files: dict[str, bytes], units_on_show: int | None) -> Dropped:
    """Tell the plans from the rest. `units_on_show` is the size of the map that is open, if one is."""
    map_files = {}
    plan_files = {}
    for name, content in files.items():
        if _is_plan(name, content, alone=len(files) == 1, units_on_show=units_on_show):
            plan_files[name] = content
        else:
            map_files[name] = content
    return Dropped(
        map=uploaded(map_files) if map_files else None,
        plan=uploaded(plan_files) if plan_files else None,
    )


def _is_plan(name: str, content: bytes, *, alone: bool, units_on_show: int | None) -> bool:
    is_graph_from_gerry = content.startswith(b'{"directed"') and b'"district"' in content[:_FIRST_NODE_BYTES]
    if is_graph_from_gerry:  # which is both a map and a plan: take it as a plan if it fits the open map
        return content.count(b'"district"') == units_on_show
    if kind(content) == "map run":
        return True
    if kind(content) == "json" and b'"assignment"' in content:  # as Districtr saves one
        return True
    return is_table(name, content, alone=alone) and not holds_votes(content)
