import os
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import gettempdir

import pytest

import gerry
from gerry.cli import main
from gerry.files.maps import downloads, transfer
from gerry.files.maps.downloads import download, is_fetched, map_path, plan_path
from gerry.files.maps.plans import read_assignment
from gerry.files.maps.states import CHAMBERS, state_of
from gerry.files.runs import read_run
from tests.mirror import Mirror
from tests.server import dashboard

PRINT_SETTINGS = "from gerry.files.maps.downloads import *; print(base_address(), data_folder(), sep='\\n')"


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    with Mirror(tmp_path) as mirror:
        for name, value in mirror.settings.items():
            monkeypatch.setenv(name, value)
        yield mirror


@pytest.fixture
def maryland(mirror):
    return mirror.add_state("MD")


def kept(mirror):
    return sorted(path.name for path in mirror.data.iterdir())


def run_fetch(capsys, *arguments):
    """The command's exit code, output and errors."""
    code = 0
    try:
        main(["fetch", *arguments])
    except SystemExit as exit:
        code = exit.code
    out, err = capsys.readouterr()
    return code, out, err


def test_tests_and_their_subprocesses_download_only_from_loopback():
    address, folder = subprocess.check_output([sys.executable, "-c", PRINT_SETTINGS], text=True).splitlines()
    assert (address, Path(folder)) == (downloads.base_address(), downloads.data_folder())
    assert address.startswith("http://127.0.0.1:") and Path(folder).is_relative_to(gettempdir())
    with pytest.raises(gerry.GerryError, match=r"127\.0\.0\.1 cannot be reached"):
        gerry.fetch("MD")


def test_a_dashboard_is_kept_to_loopback_outside_pytest_too(monkeypatch):
    def start(command, env, **_):
        raise InterruptedError(env["GERRY_MIRROR"], env["GERRY_DATA"])

    monkeypatch.delenv("GERRY_MIRROR")
    monkeypatch.delenv("GERRY_DATA")
    monkeypatch.setattr(subprocess, "Popen", start)
    with pytest.raises(InterruptedError) as started, dashboard():
        pass
    address, folder = started.value.args
    assert address.startswith("http://127.0.0.1:") and Path(folder).is_relative_to(gettempdir())


def test_a_state_is_fetched_once_and_opens_with_valid_plans(mirror, maryland):
    assert not is_fetched(maryland) and plan_path(maryland, "congress") is None
    assert gerry.fetch("maryland") == gerry.fetch("MD") == map_path(maryland) == mirror.data / "Geojson_MD.v06.zip"
    assert is_fetched(maryland) and len(mirror.requests) == len(kept(mirror)) == 3
    for chamber, election in zip(CHAMBERS, ("E_20_PRES", "E_16_PRES"), strict=True):
        rules = maryland.rules(chamber)
        problem = gerry.Problem.from_map(
            map_path(maryland),
            districts=rules.districts,
            population="T_20_CENS.Total",
            votes=(f"{election}.Dem", f"{election}.Rep"),
            tolerance=rules.tolerance,
        )
        plan = read_assignment(plan_path(maryland, chamber).read_bytes(), problem.units)
        assert gerry.score(problem, plan.value).valid and state_of(problem.units) == maryland


def test_progress_only_rises(mirror, maryland):
    mirror.modes[maryland.map.path] = "slow"
    mirror.seconds = 0.5
    seen = []
    gerry.fetch("MD", progress=lambda *report: seen.append(report))
    fractions = [fraction or 0 for fraction, _ in seen]
    sizes = [size for _, size in seen]
    assert fractions == sorted(fractions) and sizes == sorted(sizes) and any(0 < each < 1 for each in fractions)
    assert seen[-1] == (1, sum(map(len, mirror.files.values())))


@pytest.mark.parametrize(
    ("mode", "cause"),
    [
        ("down", "cannot be reached"),
        ("slow", "too slow.*GERRY_MAX_DOWNLOAD_SECONDS"),
        ("silent", "nothing came from 127.0.0.1"),
        ("cut", "cut short after"),
        ("wrong", "not the right file"),
        ("endless", "GERRY_MAX_MAP_MB"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_nothing(mirror, maryland, monkeypatch, mode, cause):
    with monkeypatch.context() as patch:
        patch.setenv("GERRY_MAX_MAP_MB", "1")
        patch.setenv("GERRY_MAX_DOWNLOAD_SECONDS", "1" if mode == "slow" else "60")
        patch.setattr(transfer, "SILENCE_SECONDS", 0.5 if mode == "silent" else 60)
        mirror.mode = mode
        mirror.seconds = 30
        with pytest.raises(gerry.GerryError, match=cause) as error:
            gerry.fetch("MD")
    assert f" {maryland.map.link} " in str(error.value) and str(mirror.data) in str(error.value)
    assert isinstance(error.value, gerry.LimitError) == ("GERRY_MAX" in cause)
    assert kept(mirror) == [] and mirror.requests == [maryland.map.path]
    mirror.mode = "up"
    assert gerry.fetch("MD").is_file()


@pytest.mark.parametrize("mode", ["slow", "silent"])
@pytest.mark.parametrize("kind", [KeyboardInterrupt, gerry.GerryError, OSError])
def test_an_exception_from_progress_cancels(mirror, maryland, mode, kind):
    def stop(fraction, size):
        if maryland.congress_plan.path in mirror.requests:
            raise kind("Stop")

    mirror.modes[maryland.congress_plan.path] = mode
    mirror.seconds = 30
    with pytest.raises(kind, match=r"^Stop$"):
        download(maryland, progress=stop)
    assert kept(mirror) == [maryland.map.name]
    mirror.modes.clear()
    assert download(maryland) == []


def test_a_cancelled_download_hangs_up(mirror, maryland):
    def stop(fraction, size):
        if fraction is not None:
            raise InterruptedError

    mirror.mode = "slow"
    mirror.seconds = 6000
    before = threading.enumerate()
    with pytest.raises(InterruptedError):
        download(maryland, progress=stop)
    for thread in threading.enumerate():
        if isinstance(thread, transfer.Transfer) and thread not in before:
            thread.join(5)
            assert not thread.is_alive()


def test_a_failed_plan_is_reported_and_the_rest_is_kept(mirror, maryland):
    mirror.modes[maryland.congress_plan.path] = "wrong"
    with pytest.warns(UserWarning, match="plan for Congress could not be downloaded"):
        assert gerry.fetch("MD").is_file()
    assert is_fetched(maryland) and plan_path(maryland, "senate") and not plan_path(maryland, "congress")
    mirror.modes.clear()
    assert download(maryland) == [] and mirror.requests[3:] == [maryland.congress_plan.path]


def test_threads_and_processes_share_one_download(mirror, maryland):
    mirror.modes[maryland.map.path] = "slow"
    mirror.seconds = 1
    other = subprocess.Popen([sys.executable, "-m", "gerry", "fetch", "MD"], stdout=subprocess.PIPE, text=True)
    while not mirror.requests and other.poll() is None:
        time.sleep(0.01)
    with ThreadPoolExecutor(3) as pool:
        paths = set(pool.map(gerry.fetch, ["MD"] * 3))
    assert paths == {Path(other.communicate()[0].strip())} and other.returncode == 0
    assert sorted(mirror.requests) == sorted(mirror.files)


def test_with_downloads_off_only_the_right_file_put_there_by_hand_opens(mirror, monkeypatch):
    monkeypatch.setenv("GERRY_DOWNLOADS", "off")
    state = mirror.add_state("NH")
    path = map_path(state)
    content = mirror.files[state.map.path]
    with pytest.raises(gerry.GerryError, match="turned off"):
        gerry.fetch("NH")
    mirror.data.mkdir()
    path.write_bytes(content[:-1])
    with pytest.raises(gerry.GerryError, match="there now is damaged"):
        gerry.fetch("NH")
    path.write_bytes(content)
    assert gerry.fetch("NH") == path and mirror.requests == [] and not downloads.downloads_allowed()


def test_a_file_is_read_again_only_when_it_changes_and_is_then_replaced(mirror, maryland):
    path = gerry.fetch("MD")
    assert is_fetched(maryland)
    reads = downloads._blob_on_disk.cache_info().misses
    assert is_fetched(maryland) and downloads._blob_on_disk.cache_info().misses == reads
    path.write_bytes(path.read_bytes()[::-1])
    os.utime(path, (0, 0))
    assert not is_fetched(maryland)
    assert gerry.fetch("MD").read_bytes() == mirror.files[maryland.map.path]


def test_bad_settings_are_named(mirror, maryland, monkeypatch):
    for name, value in [("GERRY_DOWNLOADS", "maybe"), ("GERRY_MIRROR", "127.0.0.1"), ("GERRY_DATA", str(mirror.table))]:
        with monkeypatch.context() as patch, pytest.raises(gerry.GerryError, match=name):
            patch.setenv(name, value)
            gerry.fetch("MD")
    assert mirror.requests == []


def test_the_command_prints_only_the_path(mirror, capsys):
    state = mirror.add_state("NH")
    code, out, err = run_fetch(capsys, "new", "hampshire")
    assert (code, out) == (0, f"{map_path(state)}\n") and err.startswith(state.terms)
    assert run_fetch(capsys, "NH") == (0, out, "")
    for name, cause in [("Narnia", "not one of the 50"), ("UT", "error 404")]:
        code, out, err = run_fetch(capsys, name)
        assert (code, out) == (2, "") and cause in err


def test_fetching_all_goes_on_after_a_failure_and_names_it(mirror, maryland, capsys):
    last = mirror.add_state("WY")
    mirror.modes[maryland.senate_plan.path] = "cut"
    code, out, err = run_fetch(capsys, "all")
    assert (code, out.splitlines()) == (2, [str(map_path(maryland)), str(map_path(last))])
    summary = err.splitlines()[-1]
    assert all(name in summary for name in ("Alabama", "Maryland (its map", "Wisconsin")) and "Wyoming" not in summary

    rows = mirror.table.read_text().splitlines()
    mirror.table.write_text("\n".join(row for row in rows if row.startswith(("state,", "MD,", "WY,"))))
    mirror.modes.clear()
    assert run_fetch(capsys, "ALL")[:2] == (0, out)


@pytest.mark.parametrize(("retry_after", "when"), [("120", "in 2 minutes"), (None, "later")])
def test_fetching_all_stops_when_told_to_wait_and_says_how_long(mirror, capsys, retry_after, when):
    mirror.mode = "busy"
    mirror.retry_after = retry_after
    code, out, err = run_fetch(capsys, "all")
    assert (code, out, len(mirror.requests)) == (2, "", 1)
    assert err.endswith(f"Try again {when}. Files are still missing for 50 states.\n")


def test_being_told_to_wait_for_a_plan_keeps_the_map_and_ends_the_requests(mirror, maryland, capsys):
    plan = maryland.congress_plan.path
    mirror.modes[plan] = "busy"
    (failure,) = download(maryland)
    assert "Try again in 2 minutes" in failure
    assert is_fetched(maryland)
    assert mirror.requests == [maryland.map.path, plan]
    mirror.requests.clear()
    assert run_fetch(capsys, "all")[0] == 2
    assert mirror.requests[-1] == plan


def self_signed(path):
    """A PEM file with a certificate for loopback, and its key."""
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=school"
    command = ["openssl", *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    path.write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
    return path


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("openssl"), reason="It needs OpenSSL's own store.")
@pytest.mark.parametrize(
    ("system", "bundle", "advice"),
    [
        ("school", None, None),
        ("other", None, "install its certificate"),
        ("other", "school", None),
        ("school", "other", "Only REQUESTS_CA_BUNDLE is trusted"),
        ("school", "missing", "Only REQUESTS_CA_BUNDLE is trusted"),
    ],
)
def test_the_computers_certificates_are_trusted_unless_a_bundle_is_named(tmp_path, monkeypatch, system, bundle, advice):
    certificates = {name: self_signed(tmp_path / f"{name}.pem") for name in ("school", "other")}
    certificates["missing"] = tmp_path / "missing.pem"
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates[system]))  # the system's store, which requests does not read
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificates.get(bundle, "")))
    monkeypatch.delenv("CURL_CA_BUNDLE", raising=False)
    with Mirror(tmp_path, certificates["school"]) as mirror:
        for name, value in mirror.settings.items():
            monkeypatch.setenv(name, value)
        mirror.add_state("MD")
        if advice is None:
            assert gerry.fetch("MD").is_file()
        else:
            with pytest.raises(gerry.GerryError, match=advice):
                gerry.fetch("MD")


@pytest.mark.parametrize(("code", "rules"), [("MD", (8, 0.01)), ("DE", (21, 0.05))])
def test_the_command_line_knows_a_state_by_its_ids(mirror, capsys, code, rules):
    state = mirror.add_state(code)
    main(["solve", str(gerry.fetch(code)), "--work=1000", "--json"])
    out, err = capsys.readouterr()
    problem = read_run(out).problem
    assert (problem.district_count, problem.tolerance) == rules and f"This is {state.name}" in err
