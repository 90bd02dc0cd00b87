"""Measures balfem beside its peers:  bench.py BUILD_DIR [SECTION...]

Runs of balfem and of a peer alternate, and each figure is a median. The output is Markdown.
"""

import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from math import cos, exp
from operator import attrgetter
from pathlib import Path

PRECISIONS = ("double", "quad", "50")
PAPER = "--example one-layer --eps exp(-10)"
# The problems of the two peers of our own, by the names that those know.
WALLS = {"two-layer": "--example two-layer", "bump": "--f 1/(1+25*(x-1/2)^2)",
         "tank": "--a (1-5*x/7)^3 --c 1-5*x/7 --f 4*(x-1) --right free"}


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str

    def inner(self) -> float:
        """The time that bench_solver reports for the solve alone."""
        return float(self.output.split()[0])


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: list[str]) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("w+") as usage:
        # A child of this interpreter would inherit its memory; one of GNU time starts small.
        timed = ["/usr/bin/time", "-f", "%M", "-o", usage.name, *command]
        start, used = time.perf_counter(), children_cpu_seconds()
        subprocess.run(timed, stdout=output, stderr=subprocess.DEVNULL, check=True)
        seconds = time.perf_counter() - start
        output.seek(0)
        return Run(seconds, children_cpu_seconds() - used, int(usage.read()) / 1024, output.read())


def median(commands: list[list[str]], rounds: int) -> list[Run]:
    runs = [[run(command) for command in commands] for _ in range(rounds)]
    return [sorted(each, key=attrgetter("seconds"))[rounds // 2] for each in zip(*runs)]


def balfem(arguments: str) -> list[str]:
    return [str(Path(sys.argv[1]) / "balfem"), *arguments.split()]


def helper(program: str, *arguments: object) -> list[str]:
    return [str(Path(sys.argv[1]) / "tests" / program), *map(str, arguments)]


def solver(who: str, precision: str, n: int, wall: str = "uniform") -> list[str]:
    return helper("bench_solver", who, precision, n, wall)


def header(*columns: str) -> None:
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    texts = [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells]
    print("| " + " | ".join(texts) + " |", flush=True)


def whole_process() -> None:
    header("N = 65536, whole process", "balfem s", "peer s", "ratio", "balfem MB", "peer MB")
    for precision in PRECISIONS:
        solve = balfem(f"solve {PAPER} --N 65536 --threads 1 --precision {precision}")
        rounds = {"double": 9, "quad": 3, "50": 1}[precision]
        ours, peer = median([solve, solver("sparse-lu", precision, 65536)], rounds)
        ratio = peer.seconds / ours.seconds
        row(precision, ours.seconds, peer.seconds, ratio, round(ours.megabytes),
            round(peer.megabytes))


def solve_alone() -> None:
    header("the solve alone", "peer", "balfem s", "peer s", "ratio")
    cases = [("sparse-lu", precision, 16384, "uniform") for precision in PRECISIONS]
    cases += [("sparse-lu", "quad", 4096, "tapered"), ("dgbsv", "double", 65536, "uniform")]
    for peer, precision, n, wall in cases:
        pairs = [[run(solver(who, precision, n, wall)).inner() for who in ("balfem", peer)]
                 for _ in range(9 if precision == "double" or wall == "tapered" else 3)]
        ours, theirs = (statistics.median(each) for each in zip(*pairs))
        row(f"{precision}, N = {n}, {wall}", peer, ours, theirs, theirs / ours)


def error_norms() -> None:
    header("balanced error, N = 65536", "balfem s", "peer s", "ratio", "in solves")
    for precision in PRECISIONS:
        ours, peer, solve = median(
            [solver(who, precision, 65536) for who in ("errors", "gauss-errors", "balfem")], 3)
        deviation = Decimal(peer.output.split()[1]) / Decimal(ours.output.split()[1]) - 1
        if abs(deviation) > Decimal("1e-4"):
            sys.exit(f"the two differ by {deviation}")
        row(precision, ours.inner(), peer.inner(), peer.inner() / ours.inner(),
            ours.inner() / solve.inner())


def operation_limit() -> None:
    header("N = 262144", "ns per node", "80 multiply-adds, ns", "ratio", "MB", "MB at N / 4")
    for precision in PRECISIONS:
        large, small, kernel = median([solver("balfem", precision, n) for n in (262144, 65536)]
                                      + [solver("multiply-add", precision, 1)], 5)
        each, limit = large.inner() / 262144 * 1e9, 80 * kernel.inner() * 1e9
        row(precision, round(each), round(limit), each / limit, round(large.megabytes),
            round(small.megabytes))


def round_off() -> None:
    header("double, N = 2^20", "nodal error of sqrt(eps) v")
    for who, wall in (("balfem", "uniform"), ("balfem", "graded"), ("balfem-lu", "uniform"),
                      ("dgbsv", "uniform")):
        row(f"{who}, {wall}", run(solver(who, "double", 2**20, wall)).output.split()[1])


def elimination() -> None:
    header("double, N = 262144", "balfem CPU s", "peer CPU s", "ratio", "balfem MB", "peer MB")
    for wall, problem in (("tapered", WALLS["tank"]),
                          ("graded", WALLS["two-layer"] + " --mesh bakhvalov-shishkin")):
        solve = balfem(f"solve {problem} --eps 1e-3 --N 262144 --precision double --threads 1")
        ours, peer = median([solve, helper("hermite_peer", wall, 262144, 1e-3)], 15)
        row(wall, ours.cpu_seconds, peer.cpu_seconds, ours.cpu_seconds / peer.cpu_seconds,
            round(ours.megabytes), round(peer.megabytes))


def proved(problem: str, digits: int) -> list[str]:
    return balfem(f"reference {problem} --digits {digits} --at 0 --threads 1 --format json")


def references() -> None:
    header("reference", "digits", "balfem CPU s", "peer CPU s", "ratio")
    for wall, eps in (("two-layer", "exp(-10)"), ("tank", "0.05"), ("tank", "1e-4"),
                      ("bump", "1e-2")):
        for digits, rounds in ((100, 9), (300, 5), (1000, 3)):
            ours, peer = median([proved(f"{WALLS[wall]} --eps {eps}", digits),
                                 helper("taylor_peer", wall, eps, digits)], rounds)
            gap = Decimal(json.loads(ours.output)["points"][0]["v"]["mid"]) - Decimal(peer.output)
            if abs(gap) > abs(Decimal(peer.output)).scaleb(2 - digits):
                sys.exit(f"the two differ by {gap}")
            row(f"{wall}, eps = {eps}", digits, ours.cpu_seconds, peer.cpu_seconds,
                ours.cpu_seconds / peer.cpu_seconds)


def general_references() -> None:
    header("reference, 30 digits", "eps", "CPU s", "relative to the first")
    for eps in ("1e-2", "1e-30"):
        tank = f"{WALLS['tank']} --eps {eps}"
        problems = {"tank": tank, "with a tension": f"{tank} --b 1+x",
                    "with a second width of order 1": f"{tank} --b (1+x)/eps^2",
                    "with a spring": f"{tank} --point at=0.4,spring=eps"}
        runs = median([proved(problem, 30) for problem in problems.values()], 5)
        for name, result in zip(problems, runs):
            row(name, eps, result.cpu_seconds, result.cpu_seconds / runs[0].cpu_seconds)


def proved_constants() -> None:
    header("claim", "load", "series", "proved", "measured", "ratio")
    wide = ("--p 3,5,8 --N 4,8,16,64,256,1024 "
            "--eps 1,0.5,0.2,0.1,0.05,0.02,0.01,0.005,0.002,1e-3,1e-5")
    grids = {"the examples": "--p 3..8 --N 16..256"}
    grids |= {f: f"--f {f} {wide}" for f in ("1", "sin(pi*x)", "sin(50*x)", "x^2*(1-x)^2")}
    for load, grid in grids.items():
        verify = balfem(f"verify convergence superconvergence {grid} --format json")
        for claim in json.loads(run(verify).output)["claims"]:
            for series in claim["evidence"]["rows"]:
                bound, measured = float(series["proved_constant"]), float(series["constant"])
                row(claim["id"], load, series["series"], bound, measured, bound / measured)


def python_points() -> None:
    header("a million points in double", "Python s", "C++ s", "ratio")
    script = """import time, numpy, balfem
solution = balfem.solve(balfem.Problem(eps=1e-3, example="two-layer"), N=256)
x = numpy.arange(10**6) / 10**6
start = time.perf_counter()
solution(x).u
print(time.perf_counter() - start)"""
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, "balfem")
        shutil.copytree(Path(__file__).parent.parent.parent / "verify/python/src/balfem", package)
        shutil.copytree(Path(sys.argv[1], "python"), package, dirs_exist_ok=True)
        ours, theirs = median([["env", f"PYTHONPATH={folder}", sys.executable, "-c", script],
                               solver("points", "double", 10**6)], 3)
    row("solution(x)", ours.inner(), theirs.inner(), ours.inner() / theirs.inner())


def start_up() -> None:
    header("--version", "verify/run s", "balfem s", "ratio")
    script = str(Path(__file__).parent.parent.parent / "verify/run")
    through, direct = median([[script, "--version"], balfem("--version")], 21)
    row("when built", through.cpu_seconds, direct.cpu_seconds,
        through.cpu_seconds / direct.cpu_seconds)


def pair(name: str, first: str, second: str, rounds: int) -> None:
    one, two = median([balfem(first), balfem(second)], rounds)
    row(name, one.seconds, two.seconds, one.seconds / two.seconds)


def threads() -> None:
    header("work", "first s", "second s", "ratio")
    sweep = "study --example two-layer --eps 1e-2,1e-4,1e-6,1e-8 --p 3..5 --N 16..4096"
    pair("study, 1 and 2 threads", sweep + " --threads 1", sweep + " --threads 2", 1)
    tank = f"reference {WALLS['tank']} --eps 1e-4 --digits 1000"
    pair("1000 digits, 1 and 2 threads", tank + " --threads 1", tank + " --threads 2", 3)
    pair("verify, 1 and 2 threads", "verify --threads 1", "verify --threads 2", 1)


def growth() -> None:
    header("work", "first s", "second s", "ratio")
    study = "study --example two-layer --N 16..256 --threads 1 --eps"
    pair("study, eps = 1e-400 and 1e-10", f"{study} 1e-400", f"{study} 1e-10", 3)
    waves = "study --eps 1e-3 --N 16..256 --threads 1 --f"
    pair("study, sin(20000 x) and sin(20 x)", f"{waves} sin(20000*x)", f"{waves} sin(20*x)", 1)
    wall = "reference --f cos(x) --eps 1e-6 --digits 100 --threads 1"
    pair("100 digits, a and c no polynomials and polynomials",
         f"{wall} --a 1/(1+x) --c sqrt(1+x)", f"{wall} --a 1-x/2 --c 1+x/2", 5)
    plain = "study --example two-layer --eps 1e-6 --N 64..4096 --threads 1"
    pair("study, with and without --certify", plain + " --certify", plain, 3)
    constants = "constants --eps exp(-10) --precision 50 --N"
    pair("constants, N = 1024 and 256", f"{constants} 1024", f"{constants} 256", 1)
    with tempfile.TemporaryDirectory() as folder:
        for count in (10**5, 10**6):
            points = [(i / count) ** 4 for i in range(count)]
            lines = (f"{x!r},{exp(-x * exp(10)) * cos(x * exp(10)) + exp(x)!r}\n" for x in points)
            Path(folder, str(count)).write_text("".join(lines))
        compare = f"compare {PAPER} --tol 1e-14 {folder}/"
        pair("compare, 10^6 and 10^5 rows", compare + "1000000", compare + "100000", 1)


SECTIONS: list[Callable[[], None]] = [
    whole_process, solve_alone, error_norms, operation_limit, round_off, elimination, references,
    general_references, proved_constants, python_points, start_up, threads, growth]

if __name__ == "__main__":
    print(f"{os.cpu_count()} cores")
    for section in SECTIONS:
        if section.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            section()
