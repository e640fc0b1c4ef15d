"""The ring of disordered-ring.js in SciPy and NumPy.

Usage: disordered_ring.py shift-invert <sites> <count> <energy> | eigh <sites> | eigvalsh <sites>
"""

import json
import resource
import sys
import time

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh
from scipy_reference import half_filled, heisenberg, torus_bonds


def disordered_ring(sites):
    states, _ = half_filled(sites)
    fields = sum(3 * np.cos(2.4 * i * i + 0.3) * (((states >> i) & 1) - 0.5) for i in range(sites))
    return heisenberg(sites, torus_bonds(sites, 1, [(1, 0)])) + sparse.diags(fields)


TASKS = {
    "shift-invert": lambda H, count, energy: eigsh(H.tocsc(), k=int(count), sigma=float(energy), tol=1e-10)[0],
    "eigh": lambda H: np.linalg.eigh(H.toarray())[0],
    "eigvalsh": lambda H: np.linalg.eigvalsh(H.toarray()),
}

task, sites, *rest = sys.argv[1:]
start = time.perf_counter()
energies = sorted(TASKS[task](disordered_ring(int(sites)), *rest))
seconds = time.perf_counter() - start
peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps({"seconds": seconds, "peakBytes": peak, "energies": energies}))
