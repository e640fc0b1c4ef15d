"""Real TRIQS writes and reads archives for triqs.conformance.js. Each command fails by an assertion."""

import sys

import numpy as np
from h5 import HDFArchive
from triqs.gf import BlockGf, Gf, MeshImFreq, MeshImTime, MeshLegendre, MeshReFreq
from triqs.operators import Operator, c, c_dag, n
from triqs.operators.util.U_matrix import spherical_to_cubic


def filled(mesh, shape, is_real=False):
    g = Gf(mesh=mesh, target_shape=shape, is_real=is_real)
    values = np.arange(g.data.size).reshape(g.data.shape) / 7
    g.data[:] = values if is_real else values + 1j * values**2
    return g


def samples():
    matsubara, times = MeshImFreq(5, "Fermion", 3), MeshImTime(5, "Boson", 5)
    real = filled(times, [2, 2], is_real=True)
    return {
        "matrix": filled(matsubara, [2, 2]),
        "scalar": filled(matsubara, []),
        "real": real,
        "real_scalar": filled(times, [], is_real=True),
        "real_axis": filled(MeshReFreq(-1, 1, 4), [1, 1]),
        "legendre": filled(MeshLegendre(5, "Fermion", 4), [1, 1]),
        "blocks": BlockGf(name_list=["up", "down"], block_list=[real, real], make_copies=True),
        "constant": Operator(2.5),
        "zero": Operator(),
        "operator": 0.5j * c_dag("up", 1) * c("dn", 0) + 2 * n("up", 1) * n("up", 0),
        "ragged": c_dag("b") * c_dag("a", 1) * c("b") * c("a", 0) + 3 * c_dag("b") * c_dag("a", 0),
        "numbers": [1, 2.0, 3j, True, "text", (4, 5.0)],
        "arrays": {kind: np.array([1, 0], dtype=kind) for kind in ("int32", "int64", "uint64", "float64", "complex")},
    }


def assert_same(a, b, where):
    assert type(a) is type(b), f"{where}: {type(a)} is not {type(b)}"
    if isinstance(a, dict):
        assert sorted(a) == sorted(b), where
        for key in a:
            assert_same(a[key], b[key], f"{where}/{key}")
    elif isinstance(a, (list, tuple, BlockGf)):
        for k, (x, y) in enumerate(zip(a, b, strict=True)):
            assert_same(x, y, f"{where}/{k}")
    elif isinstance(a, Gf):
        assert a.mesh == b.mesh, where
        assert_same(a.data, b.data, where)
    elif isinstance(a, np.ndarray):
        assert a.dtype == b.dtype and np.array_equal(a, b), where
    elif isinstance(a, Operator):
        assert (a - b).is_zero(), f"{where}: {a} is not {b}"
    else:
        assert a == b, where


def write(name):
    with HDFArchive(name, "w") as archive:
        archive["values"] = samples()


def compare(name, original):
    with HDFArchive(name, "r") as ours, HDFArchive(original, "r") as theirs:
        assert_same(ours["values"], theirs["values"], "")


def judge_operators(name):
    with HDFArchive(name, "r") as archive:
        for key in ("constant", "operator", "ragged"):
            assert_same(archive[key], samples()[key], key)
        assert np.allclose(archive["p_shell"], spherical_to_cubic(1, "wien2k"))


def judge_loop(name):
    """G_loc follows from the stored bands, Σ, μ and double counting by TRIQS's own arithmetic."""
    with HDFArchive(name, "r") as archive:
        bands, results = archive["dft_input"], archive["dmft_output"]
        assert bands["corr_shells"][0]["dim"] == 1 and bands["hopping"].dtype == complex
        sigma, g_loc = results["Sigma_iw"]["up_0"], results["G_iw"]["up_0"]
        shift = results["chemical_potential"] + results["dc_imp"][0]["up"][0, 0]
        z = np.array([complex(w) for w in sigma.mesh]) + shift - sigma.data[:, 0, 0]
        summed = sum(w / (z - h[0, 0, 0]) for w, h in zip(bands["bz_weights"], bands["hopping"]))
        assert np.abs(summed - g_loc.data[:, 0, 0]).max() < 1e-5
        assert abs(results["G_iw"].total_density().real - bands["density_required"]) < 1e-4


def judge_structure(name):
    """What BlockStructure of DFTTools demands of a transformation."""
    with HDFArchive(name, "r") as archive:
        group = archive.get_raw("structure")
        for matrices, sizes in zip(group["transformation"], group["gf_struct_sumk"], strict=True):
            assert list(matrices) == [spin for spin, _ in sizes], list(matrices)
            for spin, size in sizes:
                assert np.allclose(matrices[spin].conj().T @ matrices[spin], np.eye(size))


def write_solver(name):
    from triqs.gf import SemiCircular, inverse, iOmega_n
    from triqs_cthyb import Solver

    solver = Solver(beta=5, gf_struct=[("up", 1), ("down", 1)], n_iw=30, n_tau=201)
    for _, g in solver.G0_iw:
        g << inverse(iOmega_n + 1 - SemiCircular(1))
    solver.solve(h_int=2 * n("up", 0) * n("down", 0), n_cycles=200, n_warmup_cycles=10, measure_pert_order=True)
    with HDFArchive(name, "w") as archive:
        archive["solver"] = solver


def compare_solvers(*names):
    import triqs_cthyb  # noqa: F401, registers the format

    ours, theirs = (HDFArchive(name, "r")["solver"] for name in names)
    for key in ("G_tau", "G0_iw", "h_loc", "average_sign"):
        assert_same(getattr(ours, key), getattr(theirs, key), key)
    assert_same(ours.perturbation_order_total.data, theirs.perturbation_order_total.data, "the histogram")


def write_compact_forms(name):
    """Two levels in each compact form, beside what TRIQS makes of that form on the plain meshes."""
    from triqs.gf import MeshDLRImFreq, make_gf_dlr, make_gf_dlr_imtime, make_gf_imfreq, make_gf_imtime
    from triqs.gf import LegendreToMatsubara

    levels = np.array([[0.4, 0.2 + 0.1j], [0.2 - 0.1j, -0.7]])
    cases = {}
    for statistic in ("Fermion", "Boson"):
        for symmetrize in (False, True):
            g = Gf(mesh=MeshDLRImFreq(20, statistic, 5, 1e-12, symmetrize), target_shape=[2, 2])
            for z in g.mesh:
                g[z] = np.linalg.inv(z.value * np.eye(2) - levels)
            dlr = make_gf_dlr(g)
            cases[f"{statistic} DLR {symmetrize}"] = {
                "forms": [g, dlr, make_gf_dlr_imtime(dlr)],
                "plain": [make_gf_imfreq(dlr, 100), make_gf_imtime(dlr, 101)],
            }
    legendre = Gf(mesh=MeshLegendre(20, "Fermion", 30), target_shape=[2, 2])
    legendre.data[:] = np.exp(1j * np.arange(120)).reshape(30, 2, 2)
    plain = [Gf(mesh=m, target_shape=[2, 2]) for m in (MeshImFreq(20, "Fermion", 100), MeshImTime(20, "Fermion", 101))]
    for g in plain:
        g << LegendreToMatsubara(legendre)
    blocks = [BlockGf(name_list=["up"], block_list=[g]) for g in (legendre, *plain)]
    cases["Legendre"] = {"forms": blocks[:1], "plain": blocks[1:]}
    with HDFArchive(name, "w") as archive:
        archive["cases"] = cases


def hold_open(name):
    with HDFArchive(name, "a") as archive:
        print("open", flush=True)
        sys.stdin.read()
        archive["late"] = 1


globals()[sys.argv[1]](*sys.argv[2:])
