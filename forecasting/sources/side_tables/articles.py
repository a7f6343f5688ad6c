"""The articles' prices, names and units."""

import numpy as np
import pandas as pd

from ...formats import counted
from ...settings.inputs import ARTICLES, PRICES
from ..chain import Note
from ..rows.by_store import ByStore
from ..rows.sums import combined
from ..rows.typed import as_text, names_in
from .context import Context, columns_line, title


def read_prices(context: Context) -> ByStore | None:
    """Prices of one key and date are averaged."""
    for fetched in context.fetch(PRICES):
        prices, count, unusable = ByStore(context.folder), 0, 0
        for rows in context.rows(fetched, PRICES):
            price = rows["price"].to_numpy()
            usable = (price > 0) & rows["date"].notna().to_numpy() & rows["article"].notna().to_numpy()
            count, unusable = count + int(usable.sum()), unusable + int((~usable & ~np.isnan(price)).sum())
            prices.add(combined(rows[usable], ["store", "article", "date"], means=["price"])[PRICES.names])
        context.lines.append(columns_line(fetched, PRICES, counted(count, "row")))
        if unusable:
            what = f"Left out of {title(fetched, PRICES)}, for lack of a date, an article or a price above 0"
            context.notes.append(Note("unusable_price", f"{what}: {counted(unusable, 'row')}."))
        return prices
    return None


def read_details(context: Context, in_sales: pd.DataFrame, unit: str | None) -> pd.DataFrame:
    """What the list of articles says, or else the sales. Of several names, the first in the alphabet is taken."""
    listed = [rows for fetched in context.fetch(ARTICLES) for rows in fetched.rows(ARTICLES)]
    rows = pd.concat(as_text(part)[ARTICLES.names].sort_values(ARTICLES.names[1:]) for part in (*listed, in_sales))
    details = rows.groupby("article").first().reindex(pd.Index(sorted(names_in(in_sales["article"])), name="article"))
    details = details.fillna({"unit": unit}) if unit else details
    return details.rename(columns={"article_name": "name"}).reset_index()
