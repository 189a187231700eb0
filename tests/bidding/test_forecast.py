import numpy as np
import pytest

from ceap_gui.bidding import arma
from ceap_gui.bidding.forecast import predict
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.market_inputs import Forecast


def process(count):
    shocks, values = np.random.default_rng(1).normal(size=count), np.zeros(count)
    for now in range(1, count):
        values[now] = 0.7 * values[now - 1] + 0.4 * shocks[now - 1] + shocks[now]
    return values


def test_the_estimates_find_a_known_process():
    (model,) = (each for each in arma.estimates(process(4000)) if len(each.ar) == len(each.ma) == 1)
    assert (*model.ar, *model.ma, model.variance) == pytest.approx((0.7, 0.4, 1), abs=0.05)


def test_simulation_goes_on_from_the_data():
    paths = arma.simulate(arma.Arma((0.5,), (0.25,), 0.0), np.array([4.0]), 3, 1, np.random.default_rng(1))
    assert paths.tolist() == [[3, 1.5, 0.75]]


@pytest.mark.parametrize("hour", [0, 7, 13])
def test_no_negative_demand_and_no_sun_at_night(hour):
    rng, count = np.random.default_rng(hour), 20 * 24 + hour
    demand, hours = rng.lognormal(-2, 1.2, count), np.arange(count + 24) % 24
    sun = ((hours >= 8) & (hours < 17)) * rng.uniform(0, 3, count + 24)

    def scenarios(readings):
        return predict(readings.tolist(), Forecast(scenarios=500), 24, Monitor()).scenarios

    assert scenarios(demand).min() >= 0
    lowest = scenarios(demand - sun[:count]).min(axis=0)
    assert ((lowest < 0) == (sun[count:] > 0)).all() and lowest.min() >= -3
    panels = scenarios(-sun[:count])
    assert panels.max() <= 0 and not panels[:, sun[count:] == 0].any()
