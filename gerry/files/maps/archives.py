"""The files that make up one map, picked from a zip, a drop of several files, or a folder."""

import io
import re
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from gerry import limits
from gerry.errors import GerryError
from gerry.files.sniffing import SHAPEFILE_PARTS, WINDOW, is_map, kind
from gerry.files.tables import read_file
from gerry.model.notes import Note, NoteKind
from gerry.plurals import listed

# A file's *role* in a map is its suffix, if it is part of a shapefile, or else one of these.
WHOLE = "whole"  # a map in one file
NEIGHBOURS = "neighbours"  # a JSON list of each unit's neighbours

Parts = dict[str, bytes]  # the content of a map's files, by their roles
PartNames = dict[str, str]  # the names of those files, by their roles

TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_TABLES_IN_A_ZIP = (*TABLES, ".txt", ".json")
_MAP_SUFFIXES = (".shp", ".geojson", ".gpkg")
_NEIGHBOUR_LIST = re.compile(rb'\s*\{\s*"[^"]+"\s*:\s*\[\s*("[^"]*"|\d+)\s*[],]')  # the start of {"01": ["02", ...
_DAVES_OUTSIDE = b'"OUT_OF_STATE":'  # in Dave's Redistricting's list, the neighbour of the units on the state's edge
_CLUTTER = re.compile(r"(^|/)[._]|readme|licen|/$", re.I)  # .DS_Store, __MACOSX/plan.csv, README.txt, and folders
_MOST_FILES = 1000  # the start of each has to be read
_ENCRYPTED = 0x1  # among the flags of a zip's member


def check_file(size: int) -> None:
    """Refuse a map of too many bytes."""
    limits.MAP_FILE.check(size / limits.MEGABYTE, "The file")


def paths_of(path: Path) -> dict[str, Path]:
    """A file, or if it is part of a shapefile, all the parts of that name. Each is under its role."""
    if path.suffix.lower() in SHAPEFILE_PARTS and path.is_file():
        beside = {other.suffix.lower(): other for other in path.parent.glob("*") if other.stem == path.stem}
        return {suffix: beside[suffix] for suffix in SHAPEFILE_PARTS if suffix in beside}
    return {WHOLE: path}


def from_path(path: Path) -> Parts:
    parts = {role: read_file(each, limits.MAP_FILE) for role, each in paths_of(path).items()}
    check_file(sum(len(content) for content in parts.values()))
    return parts


def from_files(files: Mapping[str, bytes]) -> tuple[Parts, list[Note]]:
    """The largest map among some files, which are given by name."""
    sizes = {name: len(content) for name, content in files.items()}
    check_file(sum(sizes.values()))
    names, notes = _choose(sizes, read_start=lambda name: files[name][:WINDOW])
    return {role: files[name] for role, name in names.items()}, notes


def from_zip(content: bytes) -> tuple[Parts, list[Note]]:
    """The largest map in a zip. Nothing is unpacked to the disk under its own name, so a name cannot lead anywhere."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {member.filename: member for member in archive.infolist() if not member.is_dir()}
        if any(member.flag_bits & _ENCRYPTED for member in members.values()):
            raise GerryError("This zip has a password. Unzip it, and open the map inside.")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members.values()):
            raise GerryError("This zip is packed in an unusual way. Unzip it, and open the map inside.")

        def read(name: str, most_bytes: int) -> bytes:
            with archive.open(members[name]) as file:
                return file.read(most_bytes)

        sizes = {name: member.file_size for name, member in members.items()}
        names, notes = _choose(sizes, read_start=lambda name: read(name, WINDOW))
        unpacked_size = sum(sizes[name] for name in names.values())
        limits.MAP_UNPACKED.check(unpacked_size / limits.MEGABYTE, "This zip")
        # Reading stops at the size that was checked. Asking for a byte more makes zipfile reach the end and verify it.
        return {role: read(name, sizes[name] + 1) for role, name in names.items()}, notes


def only_table(content: bytes) -> bytes | None:
    """The table in a zip that holds one and no map, as Dave's Redistricting and the Census Bureau give plans."""
    # A broken zip gives None, and its fault is named when it is then opened as a map.
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [member for member in archive.infolist() if not _CLUTTER.search(member.filename)]
        tables = [member for member in members if member.filename.lower().endswith(_TABLES_IN_A_ZIP)]
        has_map = any(member.filename.lower().endswith(_MAP_SUFFIXES) for member in members)
        if has_map or len(tables) != 1:
            return None
        table = tables[0]
        if table.file_size > limits.MAP_FILE.value * limits.MEGABYTE:
            return None
        with archive.open(table) as file:
            start = file.read(WINDOW)
            return None if is_map(start) else start + file.read(table.file_size)
    return None


def _choose(sizes: Mapping[str, int], read_start: Callable[[str], bytes]) -> tuple[PartNames, list[Note]]:
    """The largest map's files, among files of these names and sizes."""
    if len(sizes) > _MOST_FILES:
        raise GerryError(f"There are {len(sizes):,} files here. Keep only those of one map.")
    paths = _visible_paths(list(sizes))
    shapefiles = _shapefiles(paths)
    other_files = [name for name, path in paths.items() if path.suffix not in SHAPEFILE_PARTS]
    if len(other_files) == 1 and not shapefiles:  # whatever it is, its reader can say more about it
        return {WHOLE: other_files[0]}, []

    maps: dict[str, PartNames] = {}  # by the name of the main file
    zips: dict[str, PartNames] = {}
    neighbour_lists = []
    for name in other_files:
        start = read_start(name)
        if _NEIGHBOUR_LIST.match(start) and b'"features"' not in start:
            neighbour_lists.append(name)
        elif kind(start) in ("gpkg", "map json", "grid graph") and _DAVES_OUTSIDE not in start:
            maps[name] = {WHOLE: name}
        elif kind(start) == "zip":
            zips[name] = {WHOLE: name}
    maps |= {parts[".shp"]: parts for parts in shapefiles if ".shp" in parts}
    maps = maps or zips
    if not maps:
        if shapefiles:  # its reader will say which part is missing
            return shapefiles[0], []
        held = f"only {listed(list(paths))}" if paths else "nothing"
        raise GerryError(f"There is no shapefile, GeoJSON, GeoPackage or GerryChain graph here: there is {held}.")

    map_sizes = {name: sum(sizes[part] for part in parts.values()) for name, parts in maps.items()}
    largest, *others = sorted(maps, key=lambda name: -map_sizes[name])
    chosen = maps[largest]
    if neighbour_lists:
        chosen[NEIGHBOURS] = max(neighbour_lists, key=lambda name: sizes[name])
    if not others:
        return chosen, []
    text = f"Of several maps here, the largest is used: {largest}, and not {listed(others)}."
    return chosen, [Note(NoteKind.CHOICE, text)]


def _visible_paths(names: list[str]) -> dict[str, PurePosixPath]:
    """Each name as a path in lower case, less hidden files and those that macOS adds to a zip."""
    paths = {}
    for name in names:
        path = PurePosixPath(name.replace("\\", "/").lower())
        if "__macosx" not in path.parts and not path.name.startswith("."):
            paths[name] = path
    return paths


def _shapefiles(paths: dict[str, PurePosixPath]) -> list[PartNames]:
    """The parts of each shapefile, which share a folder and a name. Some may be missing."""
    by_stem: dict[PurePosixPath, PartNames] = {}
    for name, path in paths.items():
        if path.suffix in SHAPEFILE_PARTS:
            parts = by_stem.setdefault(path.with_suffix(""), {})
            parts[path.suffix] = name
    return list(by_stem.values())
