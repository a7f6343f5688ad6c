"""Names for the kinds of NumPy array in use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Mask = NDArray[np.bool_]
Dates = NDArray[np.datetime64]  # always datetime64[D]
