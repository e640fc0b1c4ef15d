"""Σ of one case of test/fixtures/cthyb by TRIQS cthyb, for several seeds on one core. Prints JSON.

Arguments: the case as JSON, the seeds, and about how many seconds each takes. The time that is reported leaves out
the set-up and the warm-up, so that short runs do not count against TRIQS.
"""
import json
import sys
import time

import numpy as np
from triqs.gf import LegendreToMatsubara
from triqs.operators import util
from triqs_cthyb import Solver

case, seeds, seconds = (json.loads(argument) for argument in sys.argv[1:4])
norb, spins = case["norb"], ["up", "down"]
MOVES_PER_CYCLE, WARM_UP_CYCLES = 100, 200


def interaction():
    if case["interaction"] == "slater":
        matrix = util.U_matrix_slater(2, U_int=case["U"], J_hund=case["J"], basis="cubic")
        return util.h_int_slater(spins, norb, matrix, off_diag=False)
    same, opposite = util.U_matrix_kanamori(norb, case["U"], case["J"])
    if case["interaction"] == "density":
        return util.h_int_density(spins, norb, same, opposite, off_diag=False)
    return util.h_int_kanamori(spins, norb, same, opposite, case["J"], off_diag=False)


def bare_inverse(z):
    w = z - case["centre"]
    return z - case["level"] - (w - np.sqrt(w - case["D"]) * np.sqrt(w + case["D"])) / 2


def run(seed, cycles):
    blocks = [(f"{spin}_{a}", 1) for spin in spins for a in range(norb)]
    solver = Solver(beta=case["beta"], gf_struct=blocks, n_iw=1025, n_l=40)
    z = np.array([complex(point.value) for point in solver.G0_iw.mesh])
    for _, g0 in solver.G0_iw:
        g0.data[:, 0, 0] = 1 / bare_inverse(z)
    h_int = interaction()
    start = time.process_time()
    solver.solve(h_int=h_int, n_cycles=cycles, length_cycle=MOVES_PER_CYCLE, n_warmup_cycles=WARM_UP_CYCLES,
                 random_seed=seed, measure_G_l=True, measure_G_tau=False, move_double=False,
                 perform_post_proc=False, verbosity=0)
    spent = time.process_time() - start
    greens = []
    for name, legendre in solver.G_l:
        g = solver.G0_iw[name].copy()
        g << LegendreToMatsubara(legendre)
        greens.append(g.data[:, 0, 0])
    # All orbitals and spins are equivalent, so G is averaged first.
    sigma = (bare_inverse(z) - 1 / np.mean(greens, axis=0))[len(z) // 2:]
    return spent, sigma[case["frequencies"]]


overhead = min(run(seed, 2)[0] for seed in (1, 2))
cycles = int(seconds * case["movesPerSecond"] / MOVES_PER_CYCLE)
times, sigmas = zip(*(run(1000 + 17 * seed, cycles) for seed in range(seeds)))
print(json.dumps({
    "cpuSeconds": sum(times) - seeds * overhead,
    "sigma": [[value.real, value.imag] for value in np.mean(sigmas, axis=0)],
    "error": list(np.std(sigmas, axis=0, ddof=1) / np.sqrt(seeds)),
}))
