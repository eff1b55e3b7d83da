"""Made-up maps of any size, for tests and benchmarks."""

import io
import zipfile

import geopandas
import numpy as np
import shapely


def generated_map(count: int, seed: int = 0) -> geopandas.GeoDataFrame:
    """A square tiled by `count` irregular units of about 1 km², with ids such as "000007". DEM leads in the towns."""
    random = np.random.default_rng(seed)
    side = 1000 * count**0.5
    sites = random.uniform(0, side, (count, 2))
    frame = shapely.box(0, 0, side, side)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=frame, ordered=True))
    shapely.prepare(frame)
    outer = ~shapely.contains(frame, cells)
    cells[outer] = shapely.intersection(cells[outer], frame)
    cells = shapely.transform(cells, lambda points: points.round(3) + np.array([400_000, 4_500_000]))

    towns = random.uniform(0, side, (5, 2))
    urban = np.exp(-(((sites[:, None] - towns) / (side / 6)) ** 2).sum(axis=2)).max(axis=1)
    people = np.ceil(random.lognormal(6.5, 0.4, count) * (1 + urban)).astype(int)
    voters = random.binomial(people, random.uniform(0.4, 0.7, count))
    share = np.clip(0.5 + 0.45 * (urban - np.average(urban, weights=voters)) + random.normal(0, 0.04, count), 0, 1)
    first = random.binomial(voters, share)
    table = {"id": [f"{unit:06}" for unit in range(count)], "TOTPOP": people, "DEM": first, "REP": voters - first}
    return geopandas.GeoDataFrame(table, geometry=cells, crs="EPSG:32615")


def with_counties(frame, across):
    """Adds square counties, so many to a side, and a second election in which the towns lean less."""
    middles = shapely.get_coordinates(frame.centroid)
    column, row = ((middles - middles.min(axis=0)) / np.ptp(middles, axis=0) * across).clip(0, across - 1).astype(int).T
    voters = frame["DEM"] + frame["REP"]
    first = (0.9 * frame["DEM"] + 0.04 * voters).astype(int)
    return frame.assign(county=[f"c{each}" for each in row * across + column], DEM2=first, REP2=voters - first)


def zipped_shapefile(frame, folder):
    frame.to_file(folder / "state.shp")
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for path in folder.glob("state.*"):
            archive.write(path, path.name)
    return file.getvalue()
