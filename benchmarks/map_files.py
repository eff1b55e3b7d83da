"""Open every map in a folder, check neighbours against published lists, and time generated maps of two sizes.

python -m benchmarks.map_files FOLDER
"""

import json
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from gerry.files.maps.guessing import guess
from gerry.files.maps.outlines import outlines
from gerry.files.maps.reading import read_map
from gerry.files.sniffing import is_map
from gerry.model.units import Units

Pairs = set[frozenset[str]]


def published(path: Path, id: str | None) -> Pairs | None:
    """The neighbours in Dave's Redistricting's zip, or in a GerryChain graph beside it with the same name."""
    if path.suffix != ".zip":
        return None
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if name.endswith("_graph.json"):
                lists = json.loads(archive.read(name))
                return {frozenset((a, b)) for a in lists for b in lists[a] if "OUT_OF_STATE" not in (a, b)}
    if (twin := path.with_suffix(".json")).exists():
        graph = read_map(twin)
        return pairs(graph.units(None, guess(graph).elections[0].columns, id))
    return None


def pairs(units: Units) -> Pairs:
    return {frozenset((units.ids[a], units.ids[b])) for a, b in units.edges}


def peak() -> str:
    """Unlike getrusage's, this figure starts afresh in a new process. Linux only."""
    return f"{int(Path('/proc/self/status').read_text().split('VmHWM:')[1].split()[0]) / 1024:.0f} MB"


def measure(path: Path) -> str:
    import geopandas  # noqa: F401  loading it takes the same time for any map
    import pyogrio  # noqa: F401

    started = time.process_time()
    mapfile = read_map(path)
    guessed = guess(mapfile)
    units = mapfile.units(guessed.population, guessed.elections[0].columns, guessed.id)
    opened, memory = time.process_time(), peak()
    drawing = outlines(mapfile)
    size = len(json.dumps(drawing, separators=(",", ":"))) / 1e6
    drawn = f"{time.process_time() - opened:.1f} s, {size:.2f} MB" if drawing else ""
    ours, theirs = pairs(units), published(path, guessed.id)
    match = "" if theirs is None else f"{len(theirs - ours)} missing, {len(ours - theirs)} extra"
    cells = (path.name, f"{len(units.ids):,}", f"{len(ours):,}", match, f"{opened - started:.1f} s", memory, drawn)
    return f"| {' | '.join(cells)} |"


def main(folder: Path) -> None:
    from tests.generated import generated_map

    print("| File | Units | Edges | Against the published list | CPU time | Peak memory | Outlines |")
    print("| --- " * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        paths = [path for path in sorted(folder.iterdir()) if is_map(path)]
        for count in (9_000, 90_000):
            frame = generated_map(count, seed=0)
            for suffix in ("shp", "geojson"):
                paths.append(Path(scratch, f"generated.{count}.{suffix}"))
                frame.to_file(paths[-1])
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            for row in pool.map(measure, paths):
                print(row, flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
