"""A stand-in on loopback for the site that states are downloaded from, and made-up states for it to serve.

with Mirror(tmp_path) as mirror:
    state = mirror.add_state("MD")
    with dashboard(**mirror.settings) as (address, _):
        ...
"""

import csv
import io
import json
import os
import socket
import threading
import zipfile
from contextlib import contextmanager, suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from tempfile import TemporaryDirectory

import numpy as np

from gerry.files.maps.downloads import blob_id
from gerry.files.maps.states import CHAMBERS, TABLE, read_table


def _settings(port, data, table=""):
    """A proxy is another host, so loopback goes round it."""
    direct = ",".join(filter(None, ["127.0.0.1", os.environ.get("no_proxy") or os.environ.get("NO_PROXY")]))
    ours = {"MIRROR": f"http://127.0.0.1:{port}", "DATA": str(data), "STATES": str(table), "DOWNLOADS": "on"}
    return {f"GERRY_{name}": value for name, value in ours.items()} | {"no_proxy": direct}


@contextmanager
def offline():
    """Settings with an empty data folder, under which every download fails at a port that is held but never opened."""
    with socket.socket() as closed, TemporaryDirectory(prefix="gerry-data-") as data:
        closed.bind(("127.0.0.1", 0))
        yield _settings(closed.getsockname()[1], data)


class Mirror(ThreadingHTTPServer):
    """Serves `files`, by path. `settings` points gerry at it, at its table of states, and at the folder `data`.

    `mode` is "up", "down" (it hangs up), "slow" (each file takes `seconds`), "silent", "cut", "wrong" or "endless".
    `modes` overrides that for single paths, and `requests` lists the paths that were asked for.
    """

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.mode, self.seconds, self.modes, self.files, self.requests = "up", 1.0, {}, {}, []
        self.data, self.table, self.closing = folder / "data", folder / "states.csv", threading.Event()
        self.settings = _settings(self.server_port, self.data, self.table)
        self.table.write_bytes(TABLE.read_bytes())

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def add_folder(self, folder):
        """Serve the states' own files, as far as they are in this folder or below it."""
        paths = {path.name: path for path in folder.rglob("*")}
        for state in read_table(self.table):
            listed = filter(None, (state.map, state.congress_plan, state.senate_plan))
            self.files |= {file.path: paths[file.name].read_bytes() for file in listed if file.name in paths}

    def add_state(self, code, units=600):
        """Serve made-up files in place of a state's own, and list their blob ids. Returns the UsState as now listed."""
        rows = {row["state"]: row for row in csv.DictReader(self.table.read_text().splitlines())}
        for kind, content in generated_state(code, units).items():
            if path := rows[code]["map" if kind == "map" else f"{kind}_plan"]:
                self.files[path], rows[code][f"{kind}_blob"] = content, blob_id(content)
        with self.table.open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[code])
            writer.writeheader()
            writer.writerows(rows.values())
        return _listed(self.table, code)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(path := self.path.lstrip("/"))
        mode = self.server.modes.get(path, self.server.mode)
        if mode == "silent":
            self.server.closing.wait()
        elif mode != "down" and path not in self.server.files:
            self.send_error(404)
        elif mode != "down":
            with suppress(ConnectionError):
                self._send(self.server.files[path], mode)

    def _send(self, content, mode):
        self.send_response(200)
        if mode != "endless":
            self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        if mode == "endless":
            while not self.server.closing.wait(0.001):
                self.wfile.write(bytes(2**16))
        elif mode == "slow":
            for start in range(0, len(content), step := len(content) // 100 + 1):
                self.wfile.write(content[start : start + step])
                self.server.closing.wait(self.server.seconds / 100)
        else:
            self.wfile.write({"up": content, "cut": content[: len(content) // 2], "wrong": content[::-1]}[mode])

    def log_message(self, *_):
        pass


def _listed(table, code):
    return next(state for state in read_table(table) if state.code == code)


@cache
def generated_state(code, units=600):
    """The bytes of a "map" laid out as Dave's zips are, and of a valid plan for "congress" and for "senate".

    It has the real state's FIPS code and numbers of counties and seats, and presidential votes for 2020 and 2016.
    """
    import shapely

    from tests.generated import generated_map

    state, frame = _listed(TABLE, code), generated_map(units)
    shapes = frame.geometry.to_numpy()
    pairs = shapely.STRtree(shapes).query(shapes, "touches")
    pairs = pairs[:, shapely.length(shapely.intersection(*shapes[pairs])) > 50]
    middles, people = shapely.get_coordinates(frame.centroid), frame["TOTPOP"].to_numpy(float)
    plans = {chamber: _regions(middles, pairs, people, state.seats(chamber)) for chamber in CHAMBERS}
    counties = _regions(middles[:, ::-1], pairs, np.ones(units), state.counties)
    for _ in range(500):  # the people are fitted to the plans, which needs no search
        for plan in plans.values():
            people *= (people.mean() * units / (plan.max() + 1) / np.bincount(plan, people))[plan]

    first = 20 if code == "AK" else 1
    ids = [f"{state.fips}{first + 2 * county:03}{unit:06}" for unit, county in enumerate(counties)]
    votes = (frame[["DEM", "REP"]].to_numpy() * (people / frame["TOTPOP"].to_numpy())[:, None]).astype(int).tolist()
    features = [
        {
            "type": "Feature",
            "properties": {"id": id, "name": f"Precinct {id[5:]}", "datasets": _datasets(round(total), *pair)},
            "geometry": shape.__geo_interface__,
        }
        for id, total, pair, shape in zip(ids, people, votes, frame.to_crs(4326).geometry, strict=True)
    ]
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("LICENSE", "Made-up data.")
        collection = {"type": "FeatureCollection", "features": features}
        archive.writestr(f"{code}_2020_VD_tabblock.vtd.datasets.geojson", json.dumps(collection))
    return {"map": file.getvalue()} | {chamber: _plan_file(ids, plan) for chamber, plan in plans.items()}


def _regions(middles, pairs, weights, count):
    """Connected regions of roughly equal weight, numbered from 0: halve a region along its longer side, and repeat."""
    import networkx as nx

    graph, regions = nx.Graph(pairs.T.tolist()), np.zeros(len(middles), int)

    def split(units, first, count):
        regions[units] = first
        if count > 1:
            units = units[middles[units, np.ptp(middles[units], axis=0).argmax()].argsort()]
            low = units[weights[units].cumsum() <= weights[units].sum() * (count // 2) / count]
            low = max(nx.connected_components(graph.subgraph(low.tolist())), key=len)
            high = max(nx.connected_components(graph.subgraph(set(units.tolist()) - low)), key=len)
            split(np.setdiff1d(units, list(high)), first, count // 2)
            split(np.array(sorted(high)), first + count // 2, count - count // 2)

    split(np.arange(len(middles)), 0, count)
    return regions


def _datasets(people, dem, rep):
    swing = dem // 20
    return {
        "E_20_PRES": {"Dem": dem, "Rep": rep, "Total": dem + rep},
        "E_16_PRES": {"Dem": dem - swing, "Rep": rep + swing, "Total": dem + rep},
        "T_20_CENS": {"Total": people, "Black": min(people, dem)},
    }


def _plan_file(ids, plan):
    rows = [f"{id},{district + 1}\n" for id, district in zip(ids, plan, strict=True)]
    return "".join(["GEOID20,District\n", *rows]).encode()
