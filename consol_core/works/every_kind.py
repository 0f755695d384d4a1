"""All of a site's works together."""

import numpy as np

from ..arrays import Floats, Ints
from ..consolidation.layouts import ColumnInput
from ..consolidation.materials import Materials
from ..consolidation.problem import ColumnProblem
from ..consolidation.programme import Programme
from ..ground import GroundModel
from ..ground.columns import Columns, Property
from ..site import Site
from ..stress import StressField
from .dewatering import WaterTable
from .drains import DrainZones
from .kind import KindOfWorks
from .loads import Loads


class Works:
    """Turns the ground under some places into the problem that the solver is asked."""

    def __init__(
        self, site: Site, ground: GroundModel, at_holes: Columns, exact: bool, stress: StressField | None = None
    ) -> None:
        self._site = site
        self.loads, drains = Loads(site, ground, exact, stress), DrainZones(site)
        self._kinds: list[KindOfWorks] = [self.loads, drains, *[WaterTable(site)] * bool(site.dewatering)]
        self.messages = [message for kind in self._kinds for message in kind.messages]

        materials = Materials(at_holes, site.ground.water_unit_weight, site.analysis.creep)
        self.isotache = site.analysis.creep == "isotache" and materials.creeps
        first_step, drain_step = materials.first_steps(drains.quickest_rate)
        if self.isotache:
            first_step = min(first_step, 0.1 * site.analysis.creep_reference_time)
        young = (at_holes.properties[..., Property.OCR] < 1) & (at_holes.properties[..., Property.OCR] > 0)
        own_weight, day_zero = ((0.0, 0.0), (0.0, float(young.any()))), [0.0] * self.isotache
        histories = [history for kind in self._kinds for history in kind.histories]
        switches = [day for kind in self._kinds for day in kind.switches]
        self._programme = Programme(
            [*histories, own_weight], switches + day_zero, first_step, drains.installs, drain_step
        )
        self._nothing = Programme([own_weight], day_zero, first_step)

    def problem(self, x: Floats, y: Floats, columns: Columns, works: bool = True) -> ColumnProblem:
        """What is done to the columns under some places; without ``works``, nothing is."""
        kinds = self._kinds if works else [KindOfWorks()]

        def stress(rows: Ints, depth: Floats) -> Floats:
            some = columns.select(rows)
            parts = [kind.profiles(x[rows], y[rows], some, depth) for kind in kinds if kind.histories]
            return parts[0] if len(parts) == 1 else np.concatenate([np.zeros((0, *depth.shape)), *parts])

        inputs = np.zeros(len(x), ColumnInput.dtype())
        inputs["mu"], inputs["water_depth"] = 1, columns.water_depth
        for kind in kinds:
            kind.describe(x, y, columns, inputs)
        breaks = np.column_stack([kind.breaks(x, y, columns) for kind in kinds])
        programme = self._programme if works else self._nothing
        return ColumnProblem(columns, stress, breaks, inputs, programme, self._site.ground, self._site.analysis)
