"""Solve the duct strip with crackband, OOFEM and OpenSees, and compare their CPU times.

    python -m benchmarks.peers [--dimension 3] [--cap SECONDS] [--steps FILE] [--against COMMIT]

Each run has one thread and a process of its own. It needs Linux and the `peers` extra.
"""

import argparse
import json
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.checkouts import THIS, add_against, checkouts
from benchmarks.measuring import machine
from benchmarks.peers.problem import FURTHEST, plain, strip
from benchmarks.peers.runs import Run, run
from benchmarks.peers.settings import BEST, TANGENT, Settings, installed


def _contenders(dimension: int) -> Iterator[tuple[str, str, Settings]]:
    full = 2**dimension
    yield "crackband, 1 point", "crackband", {}
    yield f"crackband, {full} points", "crackband", {"integration": "full"}
    if installed("oofem"):
        yield f"OOFEM, {full} points, tangent", "oofem", TANGENT
        yield f"OOFEM, {full} points, secant", "oofem", {}
        if dimension == 2:  # It has no hourglass control, and in 3D its matrix is then singular.
            yield "OOFEM, 1 point, secant", "oofem", {"element": "nip 1"}
    if installed("opensees"):
        yield "OpenSees, 1 point, IMPL-EX", "opensees", {}


def _table(head: list[str], rows: list[list[str]]) -> None:
    print()
    for row in [head, ["---"] * len(head), *rows]:
        print("| " + " | ".join(row) + " |")


def _whole(found: Run, cap: float) -> list[str]:
    highest = max(found.steps, key=lambda step: step["load"] if step["met"] else 0.0)
    residuals = [step["residual"] for step in found.steps if "residual" in step]
    ends = {"peak": "yes", "time cap": f"no: stopped by the cap of {cap:g} s"}
    return [
        f"{found.reached:.2f}",
        f"{found.seconds:.1f}",
        f"{found.missed} of {len(found.steps)}",
        f"{max(residuals):.1%}" if residuals else "",
        f"{found.steps[-1]['memory']:.0f}",
        f"{highest['load'] / 1e3:.1f} at {highest['deflection']:.2f} mm",
        ends.get(found.end, f"no: {found.end}"),
    ]


def _against(found: Run, ours: list[Run]) -> list[str]:
    """Compare a run with each of ours, up to the furthest deflection that all of them reached."""
    common = min(each.reached for each in [found, *ours])
    own, *others = (each.up_to(common) for each in [found, *ours])
    pace = own.seconds / own.iterations
    # Steps that miss the tolerance are dear, and would flatter us.
    sound = min(common, found.sound)
    early = (found.up_to(sound).seconds / other.up_to(sound).seconds for other in ours)
    return [
        f"{common:.2f}",
        f"{own.steps[-1]['load'] / 1e3:.1f}",
        f"{own.iterations}",
        f"{own.seconds:.1f}",
        f"{1e3 * pace:.1f}",
        " / ".join(f"{own.seconds / other.seconds:.1f}" for other in others),
        " / ".join(f"{pace * other.iterations / other.seconds:.1f}" for other in others),
        " / ".join(f"{ratio:.1f}" for ratio in early) + f" to {sound:.2f} mm",
    ]


def _least_lead(theirs: dict[str, Run], ours: Callable[[str], Run]) -> str:
    """Say which of their runs comes nearest to ours, up to the deflection that both reached."""
    leads = []
    for name, found in theirs.items():
        common = min(found.reached, ours(name).reached)
        leads.append((found.up_to(common).seconds / ours(name).up_to(common).seconds, common, name))
    ratio, common, name = min(leads)
    return f"{ratio:.1f} times our time, up to {common:.2f} mm ({name})."


def report(runs: dict[str, Run], cap: float) -> None:
    """Print each run as a whole, and then against ours."""
    head = ["Run", "Reached (mm)", "CPU (s)", "Steps missed", "Residual in our norm"]
    head += ["Memory (MB)", "Highest load (kN)", "Peak found"]
    _table(head, [[name, *_whole(found, cap)] for name, found in runs.items()])
    ours = [found for name, found in runs.items() if name.startswith("crackband")]
    head = ["Run", "Up to (mm)", "Load (kN)", "Iterations", "CPU (s)", "ms per iteration"]
    head += ["Time over ours", "Per iteration over ours", "Time before a missed step"]
    _table(head, [[name, *_against(found, ours)] for name, found in runs.items()])
    print("\nThe ratios are to crackband with one point / with full integration.\n")
    oofem = {name: found for name, found in runs.items() if name.startswith("OOFEM")}
    if oofem and len(ours) == 2:
        print("OOFEM's fastest setting:", _least_lead(oofem, lambda _: ours[0]))
        equal = _least_lead(oofem, lambda name: ours[0] if ", 1 point" in name else ours[1])
        print("Its fastest with equal material points:", equal)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--dimension", type=int, choices=(2, 3), default=2)
    parser.add_argument("--cap", type=float, default=45.0, help="CPU seconds for each run")
    parser.add_argument("--steps", type=Path, metavar="FILE", help="keep every step, as JSON")
    parser.add_argument("--concrete", metavar="MODEL", help="ours, in place of the default")
    parser.add_argument("--cold", action="store_true", help="time the loading of our kernels too")
    add_against(parser)
    options = parser.parse_args()
    problem = plain(strip(options.dimension, concrete=options.concrete))
    unknowns = options.dimension * len(problem["points"])
    unknowns -= sum(map(len, [*problem["held"], problem["jack"]]))
    print(f"{machine()}; {sum(map(len, problem['cells'].values()))} elements, {unknowns} unknowns")

    runs: dict[str, Run] = {}
    with checkouts(options.against) as trees:
        contenders = [(*each, THIS) for each in _contenders(options.dimension)]
        contenders[2:2] = [(f"{tree.name}, 1 point", "crackband", {}, tree) for tree in trees[1:]]
        for name, code, change, tree in contenders:
            settings = BEST[code] | change
            if code == "crackband":  # Fill the kernel cache, off the clock.
                settings |= {"concrete": options.concrete} if tree is THIS else {}
                settings |= {"cold": options.cold}
                run(code, problem, settings, 600.0, problem["step"], tree)
            found = run(code, problem, settings, options.cap, FURTHEST, tree)
            print(f"{name}: {found.end}", flush=True)
            if found.iterations:
                runs[name] = found
    if options.steps:
        options.steps.write_text(json.dumps({name: found.steps for name, found in runs.items()}))

    report(runs, options.cap)


if __name__ == "__main__":
    main()
