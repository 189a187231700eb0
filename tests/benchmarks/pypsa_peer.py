"""Our work done by PyPSA with HiGHS, in a Python that need not have ceap_gui.

`pypsa_peer.py spot FILE` clears concave offers and prints the welfare.
`pypsa_peer.py days FILE COUNT` plans that many days from the middle of a year on one tariff, each with the
next day in view, and prints the seconds that the planning took.
"""

import json
import logging
import sys
import time
from pathlib import Path

import pandas as pd
import pypsa

QUIET_HIGHS = {"solver_name": "highs", "log_to_console": False}
UNLIMITED = 1e4


def add_all(network, component, rows):
    """In one call, since PyPSA is slow to add components one by one."""
    table = pd.DataFrame(rows).rename(index=lambda number: f"{component} {number}")
    if rows:
        network.add(component, table.index, **table.to_dict("series"))
    return table.index


def wired(file):
    network = pypsa.Network()
    network.add("Bus", [prosumer["id"] for prosumer in file["prosumers"]])
    cables = [
        {"bus0": link["from"], "bus1": link["to"], "p_nom": link["capacity"], "p_min_pu": -1.0}
        for link in file["links"]
    ]
    add_all(network, "Link", cables)
    return network


def trader(bus, most, price, buys):
    """A buyer is a generator that runs backwards."""
    least = -1.0 if buys else 0.0
    return {"bus": bus, "p_nom": most, "marginal_cost": price, "p_min_pu": least, "p_max_pu": least + 1}


def welfare(file):
    network = wired(file)
    steps = [
        trader(prosumer["id"], row["max"] - row["min"], row["slope"], buys=row["max"] > 0)
        for prosumer in file["prosumers"]
        for row in prosumer.get("offer", ())
        if row["min"] < row["max"]
    ]
    add_all(network, "Generator", steps)
    network.optimize(**QUIET_HIGHS)
    return -network.objective


def planning_seconds(file, days):
    """Every snapshot counts as one hour, so powers are given as energy per slot."""
    per_day = round(24 / file["slot_hours"])
    year = pd.DataFrame(file["profiles"])
    sample = year.iloc[len(year) // 2 :].head(days * per_day).reset_index(drop=True)
    network, stores = wired(file), []
    network.set_snapshots(sample.index)

    def mixed(factors):
        return sample[list(factors)] @ pd.Series(factors)

    members = [prosumer for prosumer in file["prosumers"] if "household" in prosumer]
    for member in members:
        bus, household = member["id"], member["household"]
        if household.get("demand"):
            network.add("Load", f"demand {bus}", bus=bus, p_set=mixed(household["demand"]))
        if household.get("generation"):
            network.add("Generator", f"roof {bus}", bus=bus, p_nom=1, p_max_pu=mixed(household["generation"]))
        if "battery" in household:
            battery = household["battery"]
            per_slot = battery["power"] * file["slot_hours"]
            losses = dict.fromkeys(["efficiency_store", "efficiency_dispatch"], battery["efficiency"])
            stores.append(
                {"bus": bus, "p_nom": per_slot, "max_hours": battery["capacity"] / per_slot} | losses
            )
    add_all(network, "StorageUnit", stores)
    (connection,) = (prosumer["id"] for prosumer in file["prosumers"] if prosumer.get("grid_connection"))
    prices = members[0]["household"]
    retailer = [
        trader(connection, UNLIMITED, prices["buy_price"], buys=False),
        trader(connection, UNLIMITED, prices["sell_price"], buys=True),
    ]
    add_all(network, "Generator", retailer)
    began = time.perf_counter()
    network.optimize.optimize_with_rolling_horizon(horizon=2 * per_day, overlap=per_day, **QUIET_HIGHS)
    return time.perf_counter() - began


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    task, path, *count = sys.argv[1:]
    scenario = json.loads(Path(path).read_bytes())
    print(welfare(scenario) if task == "spot" else planning_seconds(scenario, int(count[0])))
