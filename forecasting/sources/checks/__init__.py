"""What looks wrong in the data, whatever it was read from."""
