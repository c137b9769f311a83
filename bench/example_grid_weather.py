"""Write the bundled grid's synthetic climate years: python -m bench.example_grid_weather"""

from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
from scipy.signal import lfilter

from boundary_model.study.locate import example_folder
from boundary_model.tables import write_table

HOURS = 14 * 24

if __name__ == "__main__":
    hour = np.arange(HOURS)
    for seed, (name, windiness) in enumerate({"calm": -0.7, "usual": -0.2, "windy": 0.3}.items()):
        noise = lfilter([1], [1, -0.96], np.random.default_rng(seed).normal(size=(3, HOURS)))
        north, east, cloud = (noise - noise.mean(axis=1, keepdims=True)) / noise.std(axis=1, keepdims=True)
        profiles = {
            "demand": (0.8 - 0.16 * np.cos((hour - 3) * np.pi / 12)) * np.where(hour // 24 % 7 < 5, 1, 0.9),
            "wind_north": 1 / (1 + np.exp(-windiness - 1.4 * north)),
            "wind_east": 1 / (1 + np.exp(0.5 - windiness - 0.8 * north - east)),
            "solar": np.maximum(-np.cos(hour * np.pi / 12), 0) * (0.55 + 0.2 * np.tanh(cloud)),
        }
        times = [datetime(2030, 4, 1, tzinfo=UTC) + timedelta(hours=step) for step in range(HOURS)]
        frame = pl.DataFrame({"time": times} | {key: values.round(3) for key, values in profiles.items()})
        write_table(frame, example_folder("grid") / "climate_years" / f"{name}.csv")
