"""A sample's plans as a CSV file, which is compressed if its name says so."""

import io
from pathlib import Path

import gerry
from gerry.errors import GerryError
from gerry.files.writing import write_whole

_COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "xz", ".zip": "zip"}  # as pandas names them
# Endings that promise something other than CSV. Any other name will do, such as rows.txt or /dev/stdout.
_OTHER_FORMATS = {
    *(".html", ".htm", ".pdf", ".docx", ".png", ".jpg", ".jpeg", ".svg"),
    *(".json", ".jsonl", ".xml", ".geojson", ".gpkg", ".shp"),
    *(".xlsx", ".xls", ".ods", ".tsv", ".parquet", ".feather", ".npy", ".npz", ".pkl"),
    *(".tar", ".tgz", ".zst", ".7z"),
}


def check_sample_name(path: Path) -> None:
    unpacked = Path(path.stem) if path.suffix.lower() in _COMPRESSIONS else path
    if unpacked.suffix.lower() in _OTHER_FORMATS:
        raise GerryError(f"{path}: A sample is written as CSV, not as {unpacked.suffix}. End the name in .csv.")


def save_sample(sampled: gerry.Ensemble, path: Path) -> None:
    method = _COMPRESSIONS.get(path.suffix.lower())
    compression = {"method": method, "archive_name": path.stem} if method == "zip" else method
    content = io.BytesIO()
    sampled.to_frame().to_csv(content, index=False, float_format="%.7g", lineterminator="\n", compression=compression)
    write_whole(path, content.getvalue())
