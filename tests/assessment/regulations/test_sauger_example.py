import runpy
from pathlib import Path

import pandas as pd
import pytest

EXAMPLE = Path(__file__).parents[3] / "examples" / "sauger.py"


def test_the_sauger_workflow_of_seibert_et_al_runs_and_recovers_the_truth(tmp_path):
    example = runpy.run_path(str(EXAMPLE))
    result = example["assess_sauger"](draws=100, figures=False)
    result.save(tmp_path / "out")
    assert "Gompertz growth" in (tmp_path / "out" / "report.html").read_text("utf-8")
    linf = result.estimates.set_index("metric").loc["linf"]
    assert linf["estimate"] == pytest.approx(example["TRUTH"].growth.linf, rel=0.1)
    rows = pd.read_csv(tmp_path / "out" / "tables" / "decision.csv")
    spr = rows.pivot(index="cm", columns="regulation", values="spr")
    assert spr.shape == (2, 2)
    assert (spr["min:356"] > spr["none"]).all()
