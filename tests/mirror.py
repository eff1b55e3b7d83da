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
import ssl
import threading
import zipfile
from contextlib import contextmanager, suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from tempfile import TemporaryDirectory

import numpy as np

from gerry.files.maps.downloads import blob_id
from gerry.files.maps.states import CHAMBERS, TABLE, read_table

_SLOW_STEPS = 100  # the pieces in which a slow file is sent
_SHORTEST_BORDER = 50  # metres that two units must share to count as neighbours here, well clear of a mere corner
_FITTING_ROUNDS = 500


def _settings(port, data, table=""):
    bypassed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    return {
        "GERRY_MIRROR": f"http://127.0.0.1:{port}",
        "GERRY_DATA": str(data),
        "GERRY_STATES": str(table),
        "GERRY_DOWNLOADS": "on",
        "no_proxy": f"127.0.0.1,{bypassed}" if bypassed else "127.0.0.1",  # a proxy would be another host
    }


@contextmanager
def offline():
    """Settings with an empty data folder, under which every download fails at a port that is held but never opened."""
    with socket.socket() as closed, TemporaryDirectory(prefix="gerry-data-") as data:
        closed.bind(("127.0.0.1", 0))
        _, port = closed.getsockname()
        yield _settings(port, data)


class Mirror(ThreadingHTTPServer):
    """Serves `files`, by path. `settings` points gerry at it, at its table of states, and at the folder `data`.

    `mode` is "up", "down" (it hangs up), "slow" (each file takes `seconds`), "silent", "cut", "wrong", "endless"
    or "busy" (error 429, with `retry_after` unless that is None). `modes` overrides that for single paths, and
    `requests` lists the paths that were asked for. Given a PEM file of a `certificate` and its key, it serves HTTPS.
    """

    def __init__(self, folder, certificate=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.mode = "up"
        self.seconds = 1.0
        self.retry_after = "120"
        self.modes = {}
        self.files = {}
        self.requests = []
        self.data = folder / "data"
        self.table = folder / "states.csv"
        self.closing = threading.Event()
        self.settings = _settings(self.server_port, self.data, self.table)
        self.table.write_bytes(TABLE.read_bytes())
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            self.socket = context.wrap_socket(self.socket, server_side=True)
            self.settings["GERRY_MIRROR"] = f"https://127.0.0.1:{self.server_port}"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def add_folder(self, folder):
        """Serve the states' own files, as far as they are in this folder or below it."""
        paths = {path.name: path for path in folder.rglob("*")}
        for state in read_table(self.table):
            for file in (state.map, state.congress_plan, state.senate_plan):
                if file and file.name in paths:
                    self.files[file.path] = paths[file.name].read_bytes()

    def add_state(self, code, units=600):
        """Serve made-up files in place of a state's own, and list their blob ids. Returns the UsState as now listed."""
        rows = {row["state"]: row for row in csv.DictReader(self.table.read_text().splitlines())}
        row = rows[code]
        for kind, content in generated_state(code, units).items():
            path = row["map"] if kind == "map" else row[f"{kind}_plan"]
            if path:
                self.files[path] = content
                row[f"{kind}_blob"] = blob_id(content)
        with self.table.open("w", newline="") as file:
            writer = csv.DictWriter(file, fieldnames=row)
            writer.writeheader()
            writer.writerows(rows.values())
        return _listed(self.table, code)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = self.path.lstrip("/")
        self.server.requests.append(path)
        mode = self.server.modes.get(path, self.server.mode)
        if mode == "down":
            return
        if mode == "silent":
            self.server.closing.wait()
        elif mode == "busy":
            self.send_response(429)
            if self.server.retry_after is not None:
                self.send_header("Retry-After", self.server.retry_after)
            self.end_headers()
        elif path not in self.server.files:
            self.send_error(404)
        else:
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
            step = len(content) // _SLOW_STEPS + 1
            for start in range(0, len(content), step):
                self.wfile.write(content[start : start + step])
                self.server.closing.wait(self.server.seconds / _SLOW_STEPS)
        else:
            sent = {"up": content, "cut": content[: len(content) // 2], "wrong": content[::-1]}
            self.wfile.write(sent[mode])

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

    state = _listed(TABLE, code)
    frame = generated_map(units)
    graph = _neighbours(frame.geometry.to_numpy())
    middles = shapely.get_coordinates(frame.centroid)
    first_people = frame["TOTPOP"].to_numpy(float)
    plans = {chamber: _regions(graph, middles, first_people, state.seats(chamber)) for chamber in CHAMBERS}
    counties = _regions(graph, middles[:, ::-1], np.ones(units), state.counties)

    people = _fitted_to(plans.values(), first_people)
    growth = people / first_people
    votes = (frame[["DEM", "REP"]].to_numpy() * growth[:, None]).astype(int).tolist()
    first_county = 20 if code == "AK" else 1  # Alaska's county codes are even, and other states' are odd
    ids = [f"{state.fips}{first_county + 2 * county:03}{unit:06}" for unit, county in enumerate(counties)]
    features = [
        {
            "type": "Feature",
            "properties": {"id": id, "name": f"Precinct {id[5:]}", "datasets": _datasets(round(total), dem, rep)},
            "geometry": shape.__geo_interface__,
        }
        for id, total, (dem, rep), shape in zip(ids, people, votes, frame.to_crs(4326).geometry, strict=True)
    ]
    plan_files = {chamber: _plan_file(ids, plan) for chamber, plan in plans.items()}
    return {"map": _map_file(code, features)} | plan_files


def _neighbours(shapes):
    import networkx as nx
    import shapely

    touching = shapely.STRtree(shapes).query(shapes, "touches")
    first, second = shapes[touching]
    borders = shapely.length(shapely.intersection(first, second))
    return nx.Graph(touching[:, borders > _SHORTEST_BORDER].T.tolist())


def _regions(graph, middles, weights, count):
    """Connected regions of roughly equal weight, numbered from 0: halve a region along its longer side, and repeat."""
    import networkx as nx

    regions = np.zeros(len(middles), int)

    def largest_piece(units):
        return max(nx.connected_components(graph.subgraph(units)), key=len)

    def split(units, first, count):
        regions[units] = first
        if count == 1:
            return
        longer_side = np.ptp(middles[units], axis=0).argmax()
        units = units[middles[units, longer_side].argsort()]
        low_count = count // 2
        low_weight = weights[units].sum() * low_count / count
        low = largest_piece(units[weights[units].cumsum() <= low_weight].tolist())
        high = largest_piece(set(units.tolist()) - low)
        split(np.setdiff1d(units, list(high)), first, low_count)  # with any pieces that `high` leaves over
        split(np.array(sorted(high)), first + low_count, count - low_count)

    split(np.arange(len(middles)), first=0, count=count)
    return regions


def _fitted_to(plans, people):
    """People scaled until the districts of every plan are equal. Unlike fitting plans to people, it needs no search."""
    for _ in range(_FITTING_ROUNDS):
        for plan in plans:
            in_district = np.bincount(plan, weights=people)
            equal_share = people.mean() * len(people) / len(in_district)
            people = people * (equal_share / in_district)[plan]
    return people


def _map_file(code, features):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("LICENSE", "Made-up data.")
        collection = {"type": "FeatureCollection", "features": features}
        archive.writestr(f"{code}_2020_VD_tabblock.vtd.datasets.geojson", json.dumps(collection))
    return file.getvalue()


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
