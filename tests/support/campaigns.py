"""A generated shop that lives on campaigns, of which some are deep and short, and others shallow and long."""

import numpy as np
import pandas as pd

from tests.support.shops import AS_OF, KEY, demand, rows


def campaign_shop(groups=6, days=730, strength=1.0):
    """Sales, with the offers and the true demand, up to the end of the horizon."""
    chance, usual, frames = np.random.default_rng(3), demand(days, level=20.0), []
    for group in range(groups):
        lift, day = np.ones(len(usual)), int(chance.integers(20))
        while day < len(usual):
            length, size = (7, 4.0) if chance.random() < 0.6 else (35, 1.4)
            lift[day : day + length] = size
            day += length + int(chance.integers(7, 21))
        truth = usual * lift**strength
        sold = pd.Series(chance.poisson(truth).astype(float), usual.index)
        frames.append(rows(sold, group=f"group {group}").assign(offer=1.0 * (lift > 1), truth=truth.to_numpy()))
    return pd.concat(frames, ignore_index=True)


def known_of(shop):
    """The arguments of a forecast from the as-of date."""
    return {"frame": shop.loc[shop.date <= AS_OF, ["date", *KEY, "quantity"]], "drivers": shop[["date", *KEY, "offer"]]}


def with_truth(shop, table):
    return shop.merge(table.astype({"date": shop.date.dtype}), on=[*KEY, "date"])


def weights_of(result, member):
    return result.forecast_members.query("member == @member").weight
