"""Builds the binary module with the project's own CMake files, two folders up.

BALFEM_PREBUILT_DIR names a build folder with BALFEM_BUILD_PYTHON=ON, to take the module from there.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pybind11
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent.parent.parent
BYTES_PER_COMPILER = 1_500_000_000
NEEDS = """balfem: the build needs CMake, a C++20 compiler and some libraries. On Debian:
  apt install g++ cmake ninja-build python3-dev libboost-dev libeigen3-dev libmpfr-dev \\
    libflint-arb-dev libtbb-dev libfmt-dev nlohmann-json3-dev libtomlplusplus-dev
From Debian 13 on, libflint-dev stands in place of libflint-arb-dev."""


def project_version() -> str:
    lists = ROOT / "CMakeLists.txt"
    found = lists.exists() and re.search(r"project\(balfem VERSION (\S+)", lists.read_text())
    if not found:
        sys.exit("balfem: this folder builds only within the whole source tree; "
                 "for a wheel, use `pip wheel` or `python -m build --wheel`")
    return found[1]


def job_count() -> int:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return max(1, min(os.cpu_count() or 1, memory // BYTES_PER_COMPILER))


def configure(folder: Path) -> None:
    if not shutil.which("cmake"):
        sys.exit(NEEDS)
    generator = ["-G", "Ninja"] if shutil.which("ninja") else []
    # A cache from an earlier build would name that build's temporary environment.
    (folder / "CMakeCache.txt").unlink(missing_ok=True)
    options = ["-DBALFEM_BUILD_PYTHON=ON", "-DBALFEM_BUILD_PROGRAM=OFF",
               f"-DPython_EXECUTABLE={sys.executable}",
               f"-Dpybind11_DIR={pybind11.get_cmake_dir()}"]
    command = ["cmake", "-S", str(ROOT), "-B", str(folder), *generator, *options]
    if subprocess.run(command).returncode != 0:
        sys.exit(NEEDS)


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        prebuilt = os.environ.get("BALFEM_PREBUILT_DIR")
        folder = Path(prebuilt or self.build_temp).resolve()
        if not prebuilt:
            configure(folder)
            subprocess.run(["cmake", "--build", str(folder), "--target", "balfem_python",
                            "--parallel", str(job_count())], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "python" / target.name, target)


setup(version=project_version(), ext_modules=[Extension("balfem._native", sources=[])],
      cmdclass={"build_ext": BuildWithCMake})
