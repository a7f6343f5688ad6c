"""Real sales of a German bakery chain, as published with the ddop package."""

from io import BytesIO

import pandas as pd

from .download import Release, download, read_member

DDOP = Release("ddop", "ddop-0.7.6.tar.gz", "def7756324fae64e64f9318b195c1daa7c4141611543a16ba744daf3993a5da2")
CREDIT = "Real sales of a bakery chain, from the ddop package 0.7.6 (BSD 3-Clause licence, © the ddop developers)."


def read_bakery() -> pd.DataFrame:
    """`date, store, product_group, quantity, promotion`, one row a series and day."""
    archive = download(DDOP)
    keys = pd.read_csv(
        BytesIO(read_member(archive, "datasets/data/bakery_data.csv")),
        dtype={"store": "str", "product": "str"},
        parse_dates=["date"],
    )
    target = pd.read_csv(BytesIO(read_member(archive, "datasets/data/bakery_target.csv")))
    rows = keys.assign(
        product_group=keys["product"], quantity=target["demand"], promotion=keys["promotion_currentweek"]
    )
    return rows[["date", "store", "product_group", "quantity", "promotion"]]
