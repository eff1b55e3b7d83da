"""Open every map in a folder, check neighbours against published lists, and time generated maps of two sizes.

python -m benchmarks.map_files FOLDER
"""

import json
import sys
import tempfile
import time
import zipfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from gerry.files.maps.guessing import guess
from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.outlines import outlines
from gerry.files.maps.reading import read_map
from gerry.files.sniffing import is_map
from gerry.model.units import Units

GENERATED_UNITS = (9_000, 90_000)
HEADINGS = ("File", "Units", "Edges", "Against the published list", "CPU time", "Peak memory", "Outlines")
OUTSIDE = "OUT_OF_STATE"  # Dave's Redistricting lists this as a neighbour of each unit on the state's border

Pairs = set[frozenset[str]]  # the ids of each two units that are neighbours


def _neighbour_pairs(units: Units) -> Pairs:
    return {frozenset((units.ids[first], units.ids[second])) for first, second in units.edges}


def _listed_pairs(neighbours_of: dict[str, list[str]]) -> Pairs:
    pairs = set()
    for unit, neighbours in neighbours_of.items():
        for neighbour in neighbours:
            if OUTSIDE not in (unit, neighbour):
                pairs.add(frozenset((unit, neighbour)))
    return pairs


def _published_pairs(path: Path, id_column: str | None) -> Pairs | None:
    """The neighbours in Dave's Redistricting's zip, or in a GerryChain graph beside a zip and with the same name."""
    if path.suffix != ".zip":
        return None
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if name.endswith("_graph.json"):
                return _listed_pairs(json.loads(archive.read(name)))
    graph_path = path.with_suffix(".json")
    if not graph_path.exists():
        return None
    graph = read_map(graph_path)
    units = graph.units(population=None, votes=guess(graph).elections[0].columns, id=id_column)
    return _neighbour_pairs(units)


def _differences(ours: Pairs, published: Pairs | None) -> str:
    if published is None:
        return ""
    return f"{len(published - ours)} missing, {len(ours - published)} extra"


def _own_peak_megabytes() -> float:
    """The peak resident memory, on Linux. Unlike getrusage's figure, this one starts afresh in a new process."""
    status = Path("/proc/self/status").read_text()
    _, _, after_label = status.partition("VmHWM:")
    kilobytes = int(after_label.split()[0])
    return kilobytes / 1024


def _measure_outlines(mapfile: MapFile) -> str:
    """The time to make the shapes that the browser is sent, and their size. Empty for a map without shapes."""
    started = time.process_time()
    shapes = outlines(mapfile)
    if not shapes:
        return ""
    megabytes = len(json.dumps(shapes, separators=(",", ":"))) / 1e6
    return f"{time.process_time() - started:.1f} s, {megabytes:.2f} MB"


def _table_row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def measure(path: Path) -> str:
    """Open a map, and return its row of the table."""
    # Loading these takes the same time for any map, so it is done before the clock starts.
    import geopandas  # noqa: F401
    import pyogrio  # noqa: F401

    started = time.process_time()
    mapfile = read_map(path)
    guessed = guess(mapfile)
    units = mapfile.units(guessed.population, votes=guessed.elections[0].columns, id=guessed.id)
    seconds = time.process_time() - started
    megabytes = _own_peak_megabytes()

    outlines_cost = _measure_outlines(mapfile)
    pairs = _neighbour_pairs(units)
    cells = (
        path.name,
        f"{len(units.ids):,}",
        f"{len(pairs):,}",
        _differences(pairs, _published_pairs(path, guessed.id)),
        f"{seconds:.1f} s",
        f"{megabytes:.0f} MB",
        outlines_cost,
    )
    return _table_row(cells)


def _write_generated_maps(folder: Path) -> list[Path]:
    # Imported here, so that the processes that measure memory do not load it.
    from tests.generated import generated_map

    paths = []
    for count in GENERATED_UNITS:
        frame = generated_map(count, seed=0)
        for suffix in ("shp", "geojson"):
            path = folder / f"generated.{count}.{suffix}"
            frame.to_file(path)
            paths.append(path)
    return paths


def main(folder: Path) -> None:
    print(_table_row(HEADINGS))
    print(_table_row(["---" for _ in HEADINGS]))
    with tempfile.TemporaryDirectory() as scratch:
        paths = [path for path in sorted(folder.iterdir()) if is_map(path)]
        paths += _write_generated_maps(Path(scratch))
        # Each map gets a new process, so that the peak memory is its own.
        with ProcessPoolExecutor(max_workers=1, mp_context=get_context("spawn"), max_tasks_per_child=1) as pool:
            for row in pool.map(measure, paths):
                print(row, flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
