import numpy as np
import pytest
from simulated_lakes import SCENARIOS, Lake

from yearclass.model.catches import Fish, count_catches
from yearclass.model.specification import Harvest, Knowledge, Model


def _fish(length, age, **columns):
    n = len(length)
    usual = {"count": 1.0, "in_catch": True, "year": 2024.0, "month": 5.0, "gear": 0, "sample": -1}
    columns = {name: np.broadcast_to(value, n) for name, value in (usual | columns).items()}
    return Fish(length=np.asarray(length, float), age=np.asarray(age, float), **columns)


@pytest.fixture(scope="session")
def fish():
    """Build `Fish` from lengths and ages; other columns have usual values."""
    return _fish


@pytest.fixture(scope="session")
def bass_model():
    """Build the model of a simulated bass lake under its protected slot, with any changes."""
    survey = Lake(SCENARIOS["four-surveys"], 1, "bass").survey
    year = survey["Date"].str[:4].astype(float).to_numpy()

    def build(years=(2024,), **changes):
        own = survey[np.isin(year, years)]
        caught = _fish(
            own["Length (mm)"],
            own["Age"],
            year=year[np.isin(year, years)],
            sample=own["Site"].to_numpy(),
            gear=own["Site"].to_numpy() % 2,
        )
        known = {
            "current": Harvest((200, 305, 381), (1, 0.1, 1)),
            "stock_length": 200,
            "legal_length": 330,
            "weight_line": (-5.31, 3.19),
        }
        return Model(count_catches(caught), Knowledge(**known | changes))

    return build
