"""From forecasts and stock to orders: terms, schedule, paths of demand, the shelf along each, and the quantity."""
