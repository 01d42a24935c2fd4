"""Time Level III on a million random chemicals, shares and persistence included."""

import time

import numpy as np

from topofate import level3, load_environment
from topofate.steady_state import MEDIA

COUNT = 1_000_000

random = np.random.default_rng(0)
chemicals = {
    "molar_mass_g_mol": random.uniform(78, 500, COUNT),
    "henry_pa_m3_mol": 10 ** random.uniform(-4, 4, COUNT),
    "log_kow": random.uniform(0, 8, COUNT),
    "vapour_pressure_pa": 10 ** random.uniform(-6, 4, COUNT),
    "melting_point_c": random.uniform(-50, 300, COUNT),
    "half_lives_h": {medium: 10 ** random.uniform(1, 5, COUNT) for medium in MEDIA},
}

start = time.perf_counter()
result = level3(load_environment("eqc"), **chemicals)
shares, persistence_h = result.mass_percent, result.persistence_h
print(f"Level III for {len(shares):,} chemicals: {time.perf_counter() - start:.1f} s")
