"""A generated chain with one known trouble in each of several series, and chains of weeks and months."""

import numpy as np
import pandas as pd

from tests.support.shops import AS_OF, WEEK

DAYS = 800
FAIR = {"name": "Town fair", "stores": ["East"], "groups": ["beer"]}
FAIR_DAYS = [(AS_OF + pd.Timedelta(days=4 - 91 * back)).date() for back in range(8)]
SETTINGS = {
    "calendar": {"events": [{**FAIR, "start": day} for day in FAIR_DAYS]},
    "overrides": [{"stores": ["East"], "groups": ["bread"], "cover": {"periods": 3, "service_level": 0.99}}],
}


def troubled_sales():
    dates, ago = pd.date_range(end=AS_OF, periods=DAYS), np.arange(DAYS)[::-1]
    each_september = np.where((ago - 14) % 364 > 320, 0.6, 1)
    factors = {
        ("North", "bread"): np.where(ago < 15, 1.5, 1),
        ("North", "milk"): ago >= 5,
        ("North", "beer"): np.where(ago == 2, 2.2, 1),
        ("North", "ice"): each_september,
        ("East", "bread"): 1,
        ("East", "milk"): np.minimum(1, 0.5 + ago / 110),
        ("East", "beer"): np.where(np.isin(dates.date, FAIR_DAYS), 2, 1),
        ("East", "tea"): ago < 12,
        ("Late", "bread"): ago >= 3,
        ("Late", "milk"): ago >= 3,
        ("Young", "bread"): ago < 150,
        ("Young", "ice"): each_september * (ago < 150),
    }
    chance, usual = np.random.default_rng(0), 200 * WEEK[dates.day_of_week]
    frame = pd.concat(
        pd.DataFrame(
            {"date": dates, "store": store, "product_group": group, "quantity": chance.poisson(usual * factor)}
        )
        for (store, group), factor in factors.items()
    )
    return frame[frame.quantity > 0]


def periodic_sales(rule, periods, drop):
    """Weekly or monthly sales of one store, whose bread fell by 40% `drop` periods ago."""
    dates, chance = pd.date_range(end="2025-08-31", periods=periods, freq=rule), np.random.default_rng(0)
    usual = 5000 * (1 + 0.1 * np.cos(2 * np.pi * dates.day_of_year / 365))
    means = {"bread": usual * np.where(np.arange(periods)[::-1] < drop, 0.6, 1), "milk": usual}
    return pd.concat(
        pd.DataFrame({"date": dates, "store": "North", "product_group": group, "quantity": chance.poisson(mean)})
        for group, mean in means.items()
    )
