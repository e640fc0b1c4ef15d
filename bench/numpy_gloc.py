"""G_loc by NumPy's batched inversion. Usage: numpy_gloc.py <k-points> <bands> <frequencies> <beta>

Standard input has H(k) and then Σ(iω_n) for n ≥ 0, as complex numbers.
"""

import json
import sys
import time

import numpy as np

BATCH = 64  # k-points; all at once is slower, and needs gigabytes

count, bands, frequencies = map(int, sys.argv[1:4])
matrices = np.frombuffer(sys.stdin.buffer.read(), complex).reshape(-1, bands, bands)
hamiltonians, sigma = matrices[:count], matrices[count:]

start = time.perf_counter()
z = 1j * np.pi * (2 * np.arange(frequencies) + 1) / float(sys.argv[4])
zeta = z[:, None, None] * np.eye(bands) - sigma
g = sum(np.linalg.inv(zeta - hamiltonians[k : k + BATCH, None]).sum(0) for k in range(0, count, BATCH)) / count
print(json.dumps({"seconds": time.perf_counter() - start, "g": g[0, 0, 1].real}))
