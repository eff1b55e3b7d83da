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

Parts = dict[str, bytes]  # a shapefile's by their suffixes, or any other file under ""
NEIGHBOURS = "neighbours"  # the key, among those, of a JSON list of each unit's neighbours
_LISTS = re.compile(rb'\s*\{\s*"[^"]+"\s*:\s*\[\s*("[^"]*"|\d+)\s*[],]')
TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_LITTER = re.compile(r"(^|/)[._]|readme|licen|/$", re.I)
_MOST_FILES = 1000


def from_path(path: Path) -> Parts:
    """A file, or if it is part of a shapefile, all the parts of that name."""
    paths = {"": path}
    if path.suffix.lower() in SHAPEFILE_PARTS and path.is_file():
        beside = {other.suffix.lower(): other for other in path.parent.glob("*") if other.stem == path.stem}
        paths = {suffix: beside[suffix] for suffix in SHAPEFILE_PARTS if suffix in beside}
    parts = {suffix: read_file(each, limits.MAP_FILE) for suffix, each in paths.items()}
    check_file(sum(map(len, parts.values())))
    return parts


def from_files(files: Mapping[str, bytes]) -> tuple[Parts, list[Note]]:
    check_file(sum(map(len, files.values())))
    names, notes = _choose({name: len(content) for name, content in files.items()}, lambda name: files[name][:WINDOW])
    return {suffix: files[name] for suffix, name in names.items()}, notes


def from_zip(content: bytes) -> tuple[Parts, list[Note]]:
    """Nothing is unpacked to the disk under its own name, so a name cannot lead anywhere."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {member.filename: member for member in archive.infolist() if not member.is_dir()}
        if any(member.flag_bits & 1 for member in members.values()):
            raise GerryError("This zip has a password. Unzip it, and open the map inside.")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members.values()):
            raise GerryError("This zip is packed in an unusual way. Unzip it, and open the map inside.")

        def read(name: str, size: int = WINDOW) -> bytes:
            with archive.open(members[name]) as file:
                return file.read(size)

        sizes = {name: member.file_size for name, member in members.items()}
        names, notes = _choose(sizes, read)
        limits.MAP_UNPACKED.check(sum(sizes[name] for name in names.values()) / limits.MEGABYTE, "This zip")
        return {suffix: read(name, sizes[name] + 1) for suffix, name in names.items()}, notes


def only_table(content: bytes) -> bytes | None:
    """The table in a zip that holds one and no map, as Dave's Redistricting and the Census Bureau give plans."""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:  # a broken zip is told of as a map
        members = [each for each in archive.infolist() if not _LITTER.search(each.filename)]
        tables = [each for each in members if each.filename.lower().endswith((*TABLES, ".txt", ".json"))]
        small = len(tables) == 1 and tables[0].file_size <= limits.MAP_FILE.value * limits.MEGABYTE
        if small and not any(each.filename.lower().endswith((".shp", ".geojson", ".gpkg")) for each in members):
            with archive.open(tables[0]) as file:
                head = file.read(WINDOW)
                return None if is_map(head) else head + file.read(tables[0].file_size)
    return None


def check_file(size: int) -> None:
    limits.MAP_FILE.check(size / limits.MEGABYTE, "The file")


def _choose(sizes: Mapping[str, int], head: Callable[[str], bytes]) -> tuple[dict[str, str], list[Note]]:
    """The names of the largest map's files."""
    if len(sizes) > _MOST_FILES:
        raise GerryError(f"There are {len(sizes):,} files here. Keep only those of one map.")
    paths = {name: PurePosixPath(name.replace("\\", "/").lower()) for name in sizes}
    paths = {name: path for name, path in paths.items() if "__macosx" not in path.parts and path.name[:1] != "."}
    if len(paths) == 1 and next(iter(paths.values())).suffix not in SHAPEFILE_PARTS:
        return {"": next(iter(paths))}, []
    maps: dict[str, dict[str, str]] = {}
    zips: dict[str, dict[str, str]] = {}
    shapefiles: dict[PurePosixPath, dict[str, str]] = {}
    lists = []
    for name, path in paths.items():
        if path.suffix in SHAPEFILE_PARTS:
            shapefiles.setdefault(path.with_suffix(""), {})[path.suffix] = name
        elif _LISTS.match(start := head(name)) and b'"features"' not in start:
            lists.append(name)
        elif kind(start) in ("gpkg", "map json", "grid graph") and b'"OUT_OF_STATE":' not in start:
            maps[name] = {"": name}
        elif kind(start) == "zip":
            zips[name] = {"": name}
    maps |= {parts[".shp"]: parts for parts in shapefiles.values() if ".shp" in parts}
    if not (maps := maps or zips):
        if shapefiles:
            return next(iter(shapefiles.values())), []
        held = f"only {listed(list(paths))}" if paths else "nothing"
        raise GerryError(f"There is no shapefile, GeoJSON, GeoPackage or GerryChain graph here: there is {held}.")
    first, *others = sorted(maps, key=lambda name: -sum(sizes[part] for part in maps[name].values()))
    note = f"Of several maps here, the largest is used: {first}, and not {listed(others)}." if others else ""
    beside = {NEIGHBOURS: max(lists, key=sizes.__getitem__)} if lists else {}
    return maps[first] | beside, [Note(NoteKind.CHOICE, note)] if note else []
