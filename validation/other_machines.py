"""The small set on other machines, as far as this one can imitate them.

Run `python -m validation.other_machines [NAME...]`. aarch64 needs Debian and `qemu-user`, and it
and the oldest libraries are downloaded. A name such as python3.14 is that program, which must be on
the PATH, and by default each one that is there is tried. `--quick` also runs and verifies the quick
config, on each imitated x86-64 CPU and each Python.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from clearway.location import PROJECT

_AVX512 = "X86_V4 AVX512_ICL AVX512_SPR"
CPUS = {
    "avx2": {
        "NUMBA_CPU_NAME": "haswell",
        "NUMBA_CPU_FEATURES": "+avx2,+fma",
        "OPENBLAS_CORETYPE": "Haswell",
        "NPY_DISABLE_CPU_FEATURES": _AVX512,
    },
    "no-fma": {
        "NUMBA_CPU_NAME": "generic",
        "OPENBLAS_CORETYPE": "Nehalem",
        "NPY_DISABLE_CPU_FEATURES": f"X86_V3 {_AVX512}",
        "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-FMA,-AVX2",
    },
}
PYTHONS = ("python3.12", "python3.13", "python3.14")
_NEEDED = (
    "numba",
    "numpy",
    "scipy",
    "pandas",
    "pyarrow",
    "pint",
    "pydantic",
    "pyyaml",
    "charset-normalizer",
)
_PIP = (sys.executable, "-m", "pip", "install", "--quiet", "--no-warn-conflicts")


def _call(*words: object) -> None:
    subprocess.run([*map(str, words)], check=True, stdout=subprocess.DEVNULL)


def oldest_libraries(folder: Path) -> list[object]:
    """A Python with the lowest versions that pyproject.toml allows."""
    ranges = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]["dependencies"]
    lowest = (one.split(",")[0].split(">=") for one in ranges)
    pins = [f"{name}=={version}.*" for name, version in lowest if name in _NEEDED]
    _call(*_PIP, "--target", folder / "site", "--only-binary", ":all:", *pins)
    return [sys.executable, "-S"]


def aarch64(folder: Path) -> list[object]:
    """Debian's arm64 Python with the pinned wheels, under QEMU. Nothing is installed."""
    for name in ("lists/partial", "cache/archives/partial"):
        (folder / name).mkdir(parents=True)
    (folder / "status").touch()
    settings = (
        "APT::Architecture=arm64", "APT::Architectures::=arm64", "Debug::NoLocking=1",
        f"Dir::State::Lists={folder}/lists", f"Dir::Cache={folder}/cache",
        f"Dir::State::Status={folder}/status", "APT::Sandbox::User=root",
    )  # fmt: skip
    apt = ["apt-get", "-qq", *(f"-o{setting}" for setting in settings)]
    _call(*apt, "update")
    _call(
        *apt,
        "install",
        "--download-only",
        "--no-install-recommends",
        "python3",
        "libgomp1",
        "libstdc++6",
    )
    for package in folder.glob("cache/archives/*.deb"):
        _call("dpkg", "-x", package, folder / "root")
    if not (folder / "root/lib").exists():  # where /lib is a link to /usr/lib
        (folder / "root/lib").symlink_to("usr/lib")
    python = (folder / "root/usr/bin/python3").resolve()
    tags = ("manylinux_2_28", "manylinux_2_27", "manylinux2014")
    _call(
        *_PIP, "--target", folder / "site", *(f"--platform={tag}_aarch64" for tag in tags),
        "--python-version", python.name.removeprefix("python"), "--only-binary", ":all:",
        "--constraint", PROJECT / "envs/requirements.txt", *_NEEDED,
    )  # fmt: skip
    return ["qemu-aarch64", "-L", folder / "root", python, "-S"]


def other_python(name: str, folder: Path) -> list[object]:
    """Another Python, in an environment such as `make setup` gives it."""
    _call(name, PROJECT / "envs/install.py", folder / "venv")
    return [folder / "venv/bin/python"]


def agrees(name: str, folder: Path, quick: bool) -> bool:
    """Whether a machine, with nothing compiled, gives the reference."""
    if name in PYTHONS:
        python = other_python(name, folder)
    elif name in CPUS:
        python = [sys.executable]
    else:
        python = {"oldest": oldest_libraries, "aarch64": aarch64}[name](folder)
    paths = os.pathsep.join(map(str, (PROJECT, PROJECT / "scripts", folder / "site")))
    settings = (
        os.environ | CPUS.get(name, {}) | {"PYTHONPATH": paths, "CLEARWAY_CACHE": str(folder)}
    )
    commands = [[*python, "-m", "validation.small_set"]]
    if quick and name in (*CPUS, *PYTHONS):
        clearway = [*python, "-m", "clearway"]
        run = ["run", "--quiet", "--configfile", PROJECT / "config/quick.yaml"]
        commands += [[*clearway, *run], [*clearway, "verify"]]
    print(f"{name}:", flush=True)
    return not any(subprocess.call([*map(str, one)], cwd=folder, env=settings) for one in commands)


def main(*words: str) -> int:
    """Try each machine. One that cannot be set up is a failure too."""
    names, failures = [word for word in words if word != "--quick"], 0
    machines = (*CPUS, "oldest", "aarch64")
    for name in names or (*machines, *filter(shutil.which, PYTHONS)):
        if name not in (*machines, *PYTHONS):
            sys.exit(f"error: there is no machine {name}: use {', '.join((*machines, *PYTHONS))}")
        if name in PYTHONS and not shutil.which(name):
            sys.exit(f"error: {name} is not on the PATH: install it")
        if name == "aarch64" and not shutil.which("qemu-aarch64"):
            sys.exit("error: aarch64 needs QEMU: apt-get install qemu-user")
        with tempfile.TemporaryDirectory() as folder:
            failures += not agrees(name, Path(folder), "--quick" in words)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
