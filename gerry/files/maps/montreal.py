"""Montréal's 2013 election for mayor, from the data in plotly's package."""

import json

from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.reading import read_map


def montreal() -> MapFile:
    """58 districts, with the votes for Coderre, Bergeron and Joly, and their `total`. There is no population."""
    from plotly import data

    results = data.election().set_index("district_id").to_dict("index")
    document = data.election_geojson()
    for feature in document["features"]:
        feature["properties"] = results[int(feature["id"])]  # by number, since one name is spelt two ways
    return read_map(json.dumps(document).encode())
