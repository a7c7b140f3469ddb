"""peer.py PARAMS MEANFIELD SAMPLES THREADS: the same ensemble in Brian2.

Prints the step, the realisations a second and the variance's relative bias (averaged over z) with
its standard error, for two steps.
The realisations share one group. Only the time loop of the standalone program is timed.
"""
import json
import sys
import tempfile

import brian2 as b2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
EQUATIONS = """
dtheta/dt = (1 - cos(theta) + (I + u)*(1 + cos(theta)))/second : 1
du/dt = -u/second : 1
I : 1 (constant)
"""


def spike_weights(formula: str, z: Array) -> Array:
    """[source, target], for L = beta = 1 and the formulas of this folder."""
    x = (z[None, :] - z[:, None] + 0.5) % 1 - 0.5
    names = {"x": x, "d": abs(x), "pi": np.pi, "cos": np.cos, "exp": np.exp}
    return eval(formula.replace("^", "**"), names) / z.size


def simulate(state: Array, weights: Array, phases: Array, step: float, end: float,
             threads: int) -> tuple[float, Array]:
    """The seconds taken, and each realisation's mean squared deviation of the drive at the end."""
    samples, neurons = phases.shape
    b2.set_device("cpp_standalone", build_on_run=False)
    b2.prefs.devices.cpp_standalone.openmp_threads = threads
    b2.defaultclock.dt = step * b2.second
    group = b2.NeuronGroup(phases.size, EQUATIONS, threshold="theta > pi", reset="theta -= 2*pi",
                           method="euler")
    group.theta = phases.ravel()
    group.I = np.tile(state[:, 2], samples)
    group.u = np.tile(state[:, 3], samples)
    # Weights are looked up in one table, which stays in the cache.
    table = b2.TimedArray(weights, dt=b2.second)
    synapses = b2.Synapses(group, group, namespace={"w": table, "n": neurons},
                           on_pre="u_post += w((i % n)*second, j % n)")
    synapses.connect(j="k for k in range(i - i % n, i - i % n + n)")
    b2.Network(group, synapses).run(end * b2.second, namespace={})
    with tempfile.TemporaryDirectory() as folder:
        b2.device.build(directory=folder, with_output=False)
        drive = np.array(group.u[:]).reshape(phases.shape)
    seconds = b2.device._last_run_time
    b2.device.reinit()
    b2.device.activate()
    return seconds, ((drive - drive.mean(axis=0))**2).mean(axis=1)


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        params = json.load(file)
    state = np.loadtxt(sys.argv[2], skiprows=1)
    samples, threads = int(sys.argv[3]), int(sys.argv[4])
    weights = spike_weights(params["network"]["coupling"], state[:, 1])
    excitation = state[:, 2] + state[:, 3]
    spread = np.tan(np.pi * np.random.default_rng(1).random((samples, excitation.size)))
    phases = 2 * np.arctan(np.sqrt(abs(excitation)) * np.where(excitation > 0, spread, -1))

    end = params["observables"]["variance"]["t"]
    runs = {step: simulate(state, weights, phases, step, end, threads)
            for step in (0.01, 0.001, 0.0005)}
    exact = 2 * runs[0.0005][1] - runs[0.001][1]  # Euler's method is of first order
    for step in (0.001, 0.01):
        seconds, squares = runs[step]
        excess = (squares - exact) / exact.mean()
        print(step, samples / seconds,
              f"{100 * excess.mean():.2f}% +- {100 * excess.std() / samples**0.5:.2f}")


if __name__ == "__main__":
    main()
