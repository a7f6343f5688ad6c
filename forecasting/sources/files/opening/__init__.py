"""From a path to sheets of cells."""
