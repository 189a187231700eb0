"""The paper's MIP as it is written, for one file: python -m tests.benchmarks.literal cbc|highs FILE"""

import json
import sys
from pathlib import Path


def in_cbc(data):
    import mip

    model = mip.Model(sense=mip.MAXIMIZE, solver_name=mip.CBC)
    model.verbose, model.max_mip_gap = 0, 0
    inflows, welfare = {prosumer["id"]: [] for prosumer in data["prosumers"]}, []
    for link in data["links"]:
        flow = model.add_var(lb=-link["capacity"], ub=link["capacity"])
        inflows[link["to"]].append(flow)
        inflows[link["from"]].append(-flow)
    for prosumer in data["prosumers"]:
        amounts, picks = [], []
        for row in prosumer.get("offer") or [{"min": 0, "max": 0, "slope": 0, "intercept": 0}]:
            amount, pick = model.add_var(lb=-mip.INF), model.add_var(var_type=mip.BINARY)
            model += amount >= row["min"] * pick
            model += amount <= row["max"] * pick
            welfare.append(row["slope"] * amount + row["intercept"] * pick)
            amounts.append(amount), picks.append(pick)
        model += mip.xsum(picks) == 1
        model += mip.xsum(inflows[prosumer["id"]]) == mip.xsum(amounts)
    model.objective = mip.xsum(welfare)
    model.optimize()
    return model.objective_value


def in_highs(path):
    from ceap_gui import load
    from tests.reference import best_welfare

    return best_welfare(load(path), presolve=True)


if __name__ == "__main__":
    solver, path = sys.argv[1:]
    print("\n", in_cbc(json.loads(Path(path).read_bytes())) if solver == "cbc" else in_highs(path))
