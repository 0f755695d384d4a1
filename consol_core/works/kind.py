"""What any kind of works tells the solver."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..consolidation.programme import ActionGroup
from ..ground.columns import Columns
from ..messages import Message


class KindOfWorks:
    """One kind of works on a site. A new kind overrides what it changes, and is listed in ``Works``.

    What acts against depth does so in *groups*: each is a fixed profile under a place, times a history.
    """

    groups: Sequence[ActionGroup] = ()
    switches: Sequence[float] = ()
    """Other days on which something changes at once."""
    messages: Sequence[Message] = ()

    def profiles(self, x: Floats, y: Floats, columns: Columns, depth: Floats) -> Floats:
        """Each group's values (groups, n, m) at depths (n, m). Its ``Action`` says what they are."""
        return np.zeros((0, *depth.shape))

    def breaks(self, x: Floats, y: Floats, columns: Columns) -> Floats:
        """Depths (n, any) at which a profile jumps or bends sharply, padded with NaN. The mesh has nodes there."""
        return np.zeros((len(x), 0))

    def describe(self, x: Floats, y: Floats, columns: Columns, inputs: np.ndarray) -> None:
        """Set this kind's fields of ``inputs`` (n,), the solver's ``ColumnInput``."""
