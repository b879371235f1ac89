"""Names for the array types that the simulator passes around."""

import numpy as np
from numpy.typing import NDArray

# Densities are float64 on every engine, so one compiled law serves them all.
# Counts stay exact, because they are whole numbers no larger than 2**53.
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Cells = NDArray[np.uint32]
Positions = NDArray[np.uint16 | np.uint32]
Flags = NDArray[np.bool_]
State = dict[str, NDArray[np.generic]]
