"""How the 3D solver scales with threads and with the size of the model.

    python -m benchmarks.scaling threads   # Wall time, so it needs two idle cores.
    python -m benchmarks.scaling size
    python -m benchmarks.scaling large

`--against COMMIT` has that commit's own copy of this file take the same figures.

Each figure comes from a process of its own. It needs Linux. The exit status is 1 on a miss.
"""

import argparse
import hashlib
import json
import math
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from threadpoolctl import threadpool_limits

import fem
from benchmarks.checkouts import Checkout, add_against, checkouts, print_comparison
from benchmarks.measuring import DECK, machine, memory_mb, on_threads
from fem.model import Model
from fem.solver.equilibrium import Equilibrium
from fem.solver.structure import Structure
from materials.law import Array, Want

LEAST_SPEED_UP = 1.6
MOST_GROWTH = 12.0
LIMIT_MB = 4000.0

# Element size and layer, in mm.
_TINY, _DEFAULT, _LARGE = (60.0, 100.0), (250 / 12, 62.5), (12.8, 28.6)
_SMALL = (27.0, 67.0)  # A tenth of the elements of the large one.
_CRACKED = 1.0  # mm. An elastic shape of this deflection cracks much of the tension zone.


def _strip(size: float, layer: float) -> Model:
    changes = {"specimen.dimension": 3, "mesh.size": size, "mesh.layer": layer}
    return fem.load_deck(DECK, changes | {"loading.self_weight": False}).build()


def _fastest(job: Callable[[], object], clock: Callable[[], float], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        started = clock()
        job()
        times.append(clock() - started)
    return 1e3 * min(times)


def _assembly(size: float, layer: float, clock: str, repeats: int) -> dict[str, Any]:
    """Time the parts of an iteration on a cracking strip, in ms."""
    warm = Structure(_strip(*_TINY))  # So that loading the kernels is not counted as memory.
    warm.forces(0.0 * warm.places[:, 0], Want.DESCENT)
    warm.stiffness()
    model = _strip(size, layer)

    tracemalloc.start()
    structure = Structure(model)
    structure.forces(0.0 * structure.places[:, 0], Want.DESCENT)
    structure.stiffness()
    memory = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()

    equilibrium = Equilibrium(structure, fem.SolverSettings())
    jack, linear = structure.vector(model.stages[-1].action), equilibrium.linear
    before = memory_mb("VmRSS")
    motion = equilibrium.tangent_motion(0.0 * jack, jack, movement=False)
    factors = memory_mb("VmRSS") - before
    motion = (motion * _CRACKED / (jack @ motion)).round(7)  # PARDISO's last digits may vary.

    def matrix() -> tuple[Array, Array]:
        return structure.forces(motion, Want.DESCENT), structure.stiffness()

    now, (forces, values) = getattr(time, clock), matrix()
    return {
        "elements": sum(len(block.cells) for block in model.mesh.blocks),
        "unknowns": structure.pattern.size,
        "forces (ms)": _fastest(lambda: structure.forces(motion), now, repeats),
        "forces and matrix (ms)": _fastest(matrix, now, repeats),
        "assembly memory (MB)": memory,
        "factorisation (ms)": _fastest(lambda: linear.factorise(values), now, 3),
        "solution (ms)": _fastest(lambda: linear.solve(jack[equilibrium.free]), now, 3),
        "factors (MB)": factors,
        "solver": type(linear).__name__,
        "digest": hashlib.sha256(forces.tobytes() + values.tobytes()).hexdigest(),
    }


def _steps(size: float, layer: float) -> dict[str, Any]:
    """Take five steps into the cracking, from meshing to the result in memory."""
    model = _strip(size, layer)
    stage = replace(model.stages[-1], deflection=0.25, step=0.05)
    result = fem.run(replace(model, stages=[stage]))
    dissipated = result.curve["dissipated_energy_nmm"]
    own = {"seconds": time.process_time(), "memory": memory_mb()}
    return dict(result.summary) | own | {"dissipated": dissipated[-1]}


def _apart(
    tree: Checkout, threads: int, job: Callable[..., Any], *arguments: object
) -> dict[str, Any]:
    command = [sys.executable, "-m", "benchmarks.scaling", "--call", job.__name__]
    output = subprocess.check_output(
        [*command, json.dumps(arguments)], cwd=tree.root, env=tree.environment(on_threads(threads))
    )
    return json.loads(output)


Verdict = tuple[bool, dict[str, float]]  # Whether the target is met, and the figures to compare.


def threads(tree: Checkout) -> Verdict:
    one, two = (_apart(tree, count, _assembly, *_DEFAULT, "perf_counter", 30) for count in (1, 2))
    print("{elements} elements, {unknowns} unknowns, {solver}; wall time\n".format(**one))
    print("| | 1 thread | 2 threads | Speed-up |\n|---|---|---|---|")
    speed_ups = {key: one[key] / two[key] for key in one if key.endswith("(ms)")}
    for key, ratio in speed_ups.items():
        print(f"| {key} | {one[key]:.1f} | {two[key]:.1f} | {ratio:.2f} |")
    same = one["digest"] == two["digest"]
    print(f"\nThe assembled numbers are {'the same' if same else 'NOT the same'}.")
    met = same and speed_ups["forces and matrix (ms)"] >= LEAST_SPEED_UP
    return met, {f"2 threads: {key}": two[key] for key in speed_ups}


def size(tree: Checkout) -> Verdict:
    small, large = (
        _apart(tree, 1, _assembly, *mesh, "process_time", 10) for mesh in (_SMALL, _LARGE)
    )
    print(f"{large['solver']}; CPU time\n")
    print("| | Small | Large | Growth for 10 times the elements |\n|---|---|---|---|")
    power = 1.0 / math.log10(large["elements"] / small["elements"])
    growth = {k: (large[k] / v) ** power for k, v in small.items() if not isinstance(v, str)}
    for key, ratio in growth.items():
        digits = int(key.endswith("(ms)"))
        print(f"| {key} | {small[key]:,.{digits}f} | {large[key]:,.{digits}f} | {ratio:.1f} |")
    met = all(v <= MOST_GROWTH for k, v in growth.items() if k.startswith(("forces", "assembly")))
    return met, {f"large: {key}": large[key] for key in growth}


def large(tree: Checkout) -> Verdict:
    found = _apart(tree, 1, _steps, *_LARGE)
    print(
        "{unknowns:,} unknowns, {status}: {steps} steps, {iterations} iterations, "
        "{dissipated:.0f} N mm dissipated, {seconds:.0f} s CPU, {memory:.0f} MB".format(**found)
    )
    done = found["status"] == "target_reached" and found["unknowns"] >= 100_000
    figures = {"CPU (s)": found["seconds"], "memory (MB)": found["memory"]}
    return done and found["memory"] < LIMIT_MB, figures


def main() -> int:
    parts = {part.__name__: part for part in (threads, size, large)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    add_against(parser)
    options = parser.parse_args()
    print(machine())
    verdicts = {}
    with checkouts(options.against) as trees:
        for tree in trees:
            print(f"\n{tree.name}:")
            verdicts[tree] = parts[options.part](tree)
    if options.against:
        print_comparison({tree: figures for tree, (_, figures) in verdicts.items()})
    met = verdicts[trees[0]][0]
    print("The target is met." if met else "The target is MISSED.")
    return int(not met)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--call"]:
        with threadpool_limits(1, "blas"):  # As in a run.
            print(json.dumps(globals()[sys.argv[2]](*json.loads(sys.argv[3]))))
    else:
        sys.exit(main())
