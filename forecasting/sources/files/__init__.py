"""Reading tables from files as shops save them."""
