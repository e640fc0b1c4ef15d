"""SciPy's way: a CSR matrix built with vectorized NumPy, then eigsh. Usage: scipy_reference.py <workload> <count>"""

import json
import resource
import sys
import time

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh


def torus_bonds(width, height, steps, strength=1.0):
    return [
        (x + width * y, (x + dx) % width + width * ((y + dy) % height), strength)
        for y in range(height)
        for x in range(width)
        for dx, dy in steps
    ]


def bit_counts(bits):
    counts = np.zeros(1, np.int8)
    for _ in range(bits):
        counts = np.concatenate([counts, counts + 1])
    return counts


def half_filled(sites):
    states = np.flatnonzero(bit_counts(sites) == sites // 2).astype(np.int32)
    positions = np.zeros(1 << sites, np.int32)
    positions[states] = np.arange(len(states))
    return states, positions


def exchanges(states, positions, i, j):
    """The states in which bits i and j differ, and the states with those bits exchanged."""
    rows = np.flatnonzero(((states >> i) ^ (states >> j)) & 1).astype(np.int32)
    return rows, positions[states[rows] ^ ((1 << i) | (1 << j))]


def to_csr(parts, size):
    rows, columns, values = (np.concatenate(part) for part in zip(*parts))
    return sparse.csr_matrix((values, (rows, columns)), shape=(size, size))


def heisenberg(sites, bonds):
    states, positions = half_filled(sites)
    everywhere = np.arange(len(states), dtype=np.int32)
    diagonal = np.full(len(states), sum(J for _, _, J in bonds) / 4)
    parts = [(everywhere, everywhere, diagonal)]
    for i, j, J in bonds:
        rows, columns = exchanges(states, positions, i, j)
        diagonal[rows] -= J / 2
        parts.append((rows, columns, np.full(len(rows), J / 2)))
    return to_csr(parts, len(states))


def hubbard(sites, bonds):
    states, positions = half_filled(sites)
    counts = bit_counts(sites)
    parts = []
    for i, j, t in bonds:
        rows, columns = exchanges(states, positions, i, j)
        between = (1 << max(i, j)) - (2 << min(i, j))
        parts.append((rows, columns, -t * (1.0 - 2 * (counts[states[rows] & between] & 1))))
    hopping = to_csr(parts, len(states))
    interaction = 4.0 * counts[states[:, None] & states[None, :]].ravel()
    return (sparse.kronsum(hopping, hopping, "csr") + sparse.diags(interaction)).tocsr()


WORKLOADS = {
    "chain24": lambda: heisenberg(24, torus_bonds(24, 1, [(1, 0)])),
    "j1j2-4x6": lambda: heisenberg(
        24, torus_bonds(4, 6, [(1, 0), (0, 1)]) + torus_bonds(4, 6, [(1, 1), (-1, 1)], 0.5)
    ),
    "hubbard12": lambda: hubbard(12, torus_bonds(12, 1, [(1, 0)])),
}

if __name__ == "__main__":
    name, count = sys.argv[1], int(sys.argv[2])
    start = time.perf_counter()
    result = eigsh(WORKLOADS[name](), k=count, which="SA", tol=1e-7, return_eigenvectors=count > 1)
    seconds = time.perf_counter() - start
    energies = sorted(result[0] if count > 1 else result)
    peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps({"peer": "SciPy", "seconds": seconds, "peakBytes": peak, "energy": energies[0], "energies": energies}))
