"""How far a forecast may miss."""
