"""Usage: power_flow.py (pandapower | lightsim2grid | contingency) CASE.m [STRIDE]. Prints one JSON object."""

import json
import logging
import statistics
import sys
import time
import warnings

import numpy as np

TOLERANCE = 1e-8
MAX_ITERATIONS = 30
RUNS = 15


def median_ms(work, before=lambda: None) -> float:
    times = []
    for _ in range(RUNS):
        before()
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times[3:])


def pandapower(path: str) -> dict:
    import pandapower as pp
    from pandapower.converter.matpower import from_mpc

    net = from_mpc(path)
    # It compares tolerance_mva with the mismatch in p.u.
    settings = dict(numba=True, lightsim2grid=False, init="flat", tolerance_mva=TOLERANCE, trafo_model="pi")
    ms = median_ms(lambda: pp.runpp(net, voltage_depend_loads=False, check_connectivity=False, **settings))
    return {"ms": ms, "minVm": float(net.res_bus.vm_pu.min()), "iterations": int(net._ppc["iterations"])}


def lightsim_grid(path: str):
    from lightsim2grid.algorithm import AlgorithmType
    from lightsim2grid.network import init_from_matpower

    grid = init_from_matpower(path)
    grid.change_algorithm(AlgorithmType.NRSing_KLU)
    return grid


def solve_flat(grid) -> np.ndarray:
    # Its tolerance is in MVA.
    return grid.ac_pf(np.ones(grid.total_bus(), complex), MAX_ITERATIONS, TOLERANCE * grid.get_sn_mva())


def lightsim2grid(path: str) -> dict:
    grid = lightsim_grid(path)
    return {
        "ms": median_ms(lambda: solve_flat(grid), before=grid.prevent_cache_reuse),
        "reusingMs": median_ms(lambda: solve_flat(grid)),
        "minVm": float(abs(solve_flat(grid)).min()),
        "iterations": grid.get_algo().get_nb_iter(),
    }


def contingency(path: str, stride: str) -> dict:
    """Every STRIDE-th branch, since all voltages of all outages are kept in memory. Each policy of refactoring is run."""
    from lightsim2grid.algorithm import AlgorithmType, RefactorPolicyType
    from lightsim2grid.contingencyAnalysis import ContingencyAnalysisCPP
    from matpowercaseframes import CaseFrames

    grid = lightsim_grid(path)
    base = solve_flat(grid)
    branches = CaseFrames(path).branch
    # It numbers the lines first, and then the transformers.
    row_of_id = np.argsort(((branches.TAP != 0) | (branches.SHIFT != 0)).to_numpy(), kind="stable")
    ids = list(range(0, len(row_of_id), int(stride)))

    runs = {}
    for name, policy in RefactorPolicyType.__members__.items():
        analysis = ContingencyAnalysisCPP(grid)
        analysis.change_algorithm(AlgorithmType.NRSing_KLU)
        analysis.handle_disconnected_grid = True
        config = analysis.get_algo_config()
        config.int_params = [config.int_params[0], int(policy), *config.int_params[2:]]
        analysis.set_algo_config(config)
        analysis.add_multiple_n1(ids)
        start = time.perf_counter()
        analysis.compute(base.copy(), MAX_ITERATIONS, TOLERANCE * grid.get_sn_mva())
        analysis.compute_power_flows()
        seconds = time.perf_counter() - start
        lowest = {
            int(row_of_id[outage[0]]) + 1: float(magnitudes[magnitudes > 0].min())
            for outage, magnitudes in zip(analysis.my_defaults(), abs(analysis.get_voltages()))
            if magnitudes.any()
        }
        runs[name] = {"rate": len(ids) / seconds, "minVm": lowest}
    return runs


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    tasks = {task.__name__: task for task in (pandapower, lightsim2grid, contingency)}
    print(json.dumps(tasks[sys.argv[1]](*sys.argv[2:])))
