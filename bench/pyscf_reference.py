"""PySCF's side of sections/two-body.js.

pyscf_reference.py solve FILE      times full CI and its density matrices, from the file on
pyscf_reference.py chain N FILE    writes the integrals of N hydrogen atoms, 1 Å apart, in STO-3G
pyscf_reference.py water FILE      writes those of water in 6-31G
"""
import json
import resource
import sys
import time

import numpy
from pyscf import __version__, fci, gto, scf
from pyscf.tools import fcidump


def solve(file):
    start = time.perf_counter()
    data = fcidump.read(file, verbose=False)
    orbitals, electrons = data["NORB"], data["NELEC"]
    solver = fci.direct_spin0.FCI()
    solver.conv_tol = 1e-10
    solver.max_memory = 16000
    energy, vector = solver.kernel(data["H1"], data["H2"], orbitals, electrons, ecore=data["ECORE"])
    solved = time.perf_counter()
    one_body, _ = solver.make_rdm12(vector, orbitals, electrons)
    measured = time.perf_counter()
    return {
        "peer": f"PySCF {__version__}",
        "energy": energy,
        "seconds": solved - start,
        "densitySeconds": measured - solved,
        "largestOccupation": numpy.linalg.eigvalsh(one_body)[-1],
        "peakBytes": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    }


def write(atoms, basis, file):
    hartree_fock = scf.RHF(gto.M(atom=atoms, basis=basis, verbose=0)).run(conv_tol=1e-12)
    fcidump.from_scf(hartree_fock, file, tol=1e-12)
    return {}


task, *arguments = sys.argv[1:]
if task == "solve":
    result = solve(*arguments)
elif task == "chain":
    result = write([("H", (0, 0, k)) for k in range(int(arguments[0]))], "sto-3g", arguments[1])
else:
    result = write("O 0 0 0; H 0 0.757 0.587; H 0 -0.757 0.587", "6-31g", arguments[0])
print(json.dumps(result))
