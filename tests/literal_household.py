"""The household paper's problem (1)-(16) as one MIP, with a binary for every slot of every scenario."""

import mip
import numpy as np


def least_cost(household, slot_hours, price=0.0, trade=None):
    """The expected cost at this first-slot price, with the trade fixed if given. None if infeasible."""
    demands = np.array(household.demand_scenarios or [household.net_demand])
    buy, sell, fee = (
        np.broadcast_to(each, demands.shape[1])
        for each in (household.buy_price, household.sell_price, household.import_fee)
    )
    market = np.broadcast_to(household.market_price, demands.shape)
    battery = household.battery
    step = battery.power * slot_hours if battery.power is not None else battery.capacity / battery.efficiency
    model = mip.Model(solver_name="CBC")
    model.verbose, model.max_mip_gap, model.integer_tol = 0, 1e-9, 1e-8
    bought, sold = model.add_var(), model.add_var()
    if trade is not None:
        model += bought == max(trade, 0)
        model += sold == max(-trade, 0)
    costs = []
    for scenario, demand in enumerate(demands):
        charge = battery.initial
        for slot, load in enumerate(demand):
            up, down, imported, exported = (model.add_var() for _ in range(4))
            charging, importing = model.add_var(var_type="B"), model.add_var(var_type="B")
            local_in, local_out = (model.add_var(), model.add_var()) if slot else (bought, sold)
            model += up <= step * charging
            model += down <= step * (1 - charging)
            after = model.add_var(lb=battery.reserve, ub=battery.capacity)
            model += after == charge + battery.efficiency * up - down / battery.efficiency
            model += imported + local_in - exported - local_out == float(load) + up - down
            model += imported + local_in <= (abs(load) + step) * importing
            model += exported + local_out <= (abs(load) + step) * (1 - importing)
            local = float(market[scenario, slot]) if slot else price
            costs += [
                float(buy[slot]) * imported - float(sell[slot]) * exported,
                local * (local_in - local_out) + float(fee[slot]) * (imported + local_in),
            ]
            charge = after
        if battery.final is not None:
            model += charge == battery.final
    model.objective = mip.xsum(costs) / len(demands)
    return model.objective_value if model.optimize() == mip.OptimizationStatus.OPTIMAL else None
