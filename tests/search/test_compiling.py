import os
import shutil
import subprocess
import sys
from pathlib import Path

import gerry

CALLER = """
from gerry.search.compiling import inner_kernel, on_compiling
from gerry.search.kernel import bit

@inner_kernel
def caller():
    return bit(3)

with on_compiling(lambda: print("compiling")):
    print(caller())
"""


def test_a_change_to_a_shared_kernel_reaches_its_callers(tmp_path):
    package = shutil.copytree(
        Path(gerry.__file__).parent, tmp_path / "gerry", ignore=shutil.ignore_patterns("__pycache__")
    )
    (package / "recom" / "caller.py").write_text(CALLER)
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}

    def run():
        command = [sys.executable, "-m", "gerry.recom.caller"]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert run() == ["compiling", "8"]
    assert run() == ["8"]

    shared = package / "search" / "kernel.py"
    shared.write_text(shared.read_text().replace("ONE << np.uint64(index)", "ONE << np.uint64(index + 1)"))
    assert run() == ["compiling", "16"]
    assert len(list((package / "__pycache__").glob("kernels-*"))) == 1
