"""The members of the default forecast. Each gives a path from every origin, with the pattern divided out."""
