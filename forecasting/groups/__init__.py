"""The forecast of a product group, from its raw sales to its table rows."""
