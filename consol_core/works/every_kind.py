"""All of a site's works together."""

import numpy as np

from ..arrays import Floats, Ints
from ..consolidation.layouts import ColumnInput
from ..consolidation.materials import Materials
from ..consolidation.problem import ColumnProblem
from ..consolidation.programme import ActionGroup, Programme
from ..ground import GroundModel
from ..ground.columns import Columns, Property
from ..site import Site
from ..site.profiles import numbers_in
from . import cautions
from .corridors import with_footprints
from .cuts import Cuts
from .dewatering import WellField, well_fields
from .drains import DrainZones
from .fill_ground import FillGround
from .finished_surface import FinishedSurface
from .kind import KindOfWorks
from .load_stress import LoadStress
from .loads import Loads
from .sinking_fill import SinkingFill
from .top_up import TopUp
from .treatment import TreatedZones, flow_factor


class Works:
    """Turns the ground under some places into the problem that the solver is asked."""

    def __init__(
        self,
        site: Site,
        ground: GroundModel,
        at_holes: Columns,
        exact: bool,
        stress: LoadStress | None = None,
        like: FinishedSurface | None = None,
    ) -> None:
        self.surface = surface = FinishedSurface(site, ground, like)
        self.site = self._site = site = with_footprints(site, surface)
        """With the footprints of what lies along its alignments."""
        self.treatment = TreatedZones(site, ground)
        self.ground = ground = self.treatment.ground
        """As it is treated."""
        self.loads, self.cuts, drains = (
            Loads(site, ground, surface, self.treatment, exact, stress),
            Cuts(site, surface, at_holes),
            DrainZones(site),
        )
        self.founding, self.top_up = self.loads.founding, TopUp(site, ground, surface, self.loads, exact)
        wells = [WellField(zones, site) for zones in well_fields(site.dewatering)]
        self._kinds: list[KindOfWorks] = [
            self.loads,
            self.cuts,
            self.top_up,
            SinkingFill(site, surface),
            *wells,
            drains,
            self.treatment,
        ]
        self.messages = cautions.about_works(site, ground, surface, self.founding, self.loads.net_pressure)
        self.messages += [message for kind in self._kinds for message in kind.messages]
        soils = (each for each in surface.earthworks if each.fills and each.load.soil)
        self.fill_ground = [FillGround(each, site, ground, surface, self.loads) for each in soils]

        materials = Materials(at_holes, site.ground.water_unit_weight, site.analysis.creep)
        self.isotache = site.analysis.creep == "isotache" and materials.creeps
        quicker = max(map(flow_factor, site.treatment), default=1.0)
        first_step, drain_step = materials.first_steps(drains.quickest_rate * quicker)
        if self.isotache:
            first_step = min(first_step, 0.1 * site.analysis.creep_reference_time)
        groups = [group for kind in self._kinds for group in kind.groups]
        self.groups = len(groups)
        switches = [day for kind in self._kinds for day in kind.switches]
        # The soils are as they were described when the first works begin.
        first = min([0.0, *(group.factors[0][0] for group in groups), *drains.installs])
        own_weight = ActionGroup(((first, 0.0), (first, float(_is_young(site, at_holes)))))
        creep_begins = [first] * self.isotache
        self.programme = Programme(
            [*groups, own_weight], switches + creep_begins, first_step, drains.installs, drain_step, self.cuts.days
        )
        self._nothing = Programme([own_weight], creep_begins, first_step)

    def problem(
        self, x: Floats, y: Floats, columns: Columns, depth: Floats | float, works: bool = True
    ) -> ColumnProblem:
        """What is done to the columns under some places, whose settlement is wanted at a depth.

        Without ``works``, nothing is. Either way, the problem's columns are those of the treated ground.
        """
        kinds, columns = self._kinds if works else [], self.treatment.apply(x, y, columns)

        def profiles(rows: Ints, depths: Floats) -> Floats:
            some = columns.select(rows)
            parts = [kind.profiles(x[rows], y[rows], some, depths) for kind in kinds if kind.groups]
            return parts[0] if len(parts) == 1 else np.concatenate([np.zeros((0, *depths.shape)), *parts])

        inputs = _inputs(columns, depth)
        for kind in kinds:
            kind.describe(x, y, columns, inputs)
        breaks = np.column_stack([columns.kinks(), *(kind.breaks(x, y, columns) for kind in kinds)])
        floors = self.cuts.floors(x, y)
        if not works:  # Soil that is dug away is not there to creep.
            inputs["reported_depth"] = np.maximum(depth, floors.max(axis=1, initial=0))
        programme, site = self.programme if works else self._nothing, self._site
        return ColumnProblem(
            columns,
            profiles,
            breaks,
            inputs,
            floors[:, : len(programme.dig_days)],
            programme,
            site.ground,
            site.analysis,
        )

    def problem_in_fill(
        self, fill: FillGround, x: Floats, y: Floats, columns: Columns, top: Floats, depth: Floats
    ) -> ColumnProblem:
        """The same for a fill's own ``columns``, which begin at the depth ``top``."""

        def profiles(rows: Ints, depths: Floats) -> Floats:
            return fill.stress.vertical(x[rows], y[rows], depths + top[rows, None])[fill.felt]

        breaks = np.column_stack([columns.kinks(), fill.stress.breaks(x, y) - top[:, None]])
        creep = self._site.analysis.creep.replace("isotache", "secondary")  # which would creep under its own weight
        options = self._site.analysis.model_copy(update={"submergence": False, "creep": creep})
        inputs, no_cuts = _inputs(columns, depth - top), np.zeros((len(x), 0))
        return ColumnProblem(columns, profiles, breaks, inputs, no_cuts, fill.programme, self._site.ground, options)


def _inputs(columns: Columns, depth: Floats | float) -> np.ndarray:
    inputs = np.zeros(len(columns.water_depth), ColumnInput.dtype())
    inputs["mu"], inputs["water_depth"], inputs["reported_depth"] = 1, columns.water_depth, depth
    return inputs


def _is_young(site: Site, at_holes: Columns) -> bool:
    """Whether any ground may still be consolidating under its own weight. A profile's mean can hide that."""
    ocr = at_holes.properties[..., Property.OCR]
    return bool(((ocr > 0) & (ocr < 1)).any()) or (at_holes.graded and _least_ocr(site) < 1)


def _least_ocr(site: Site) -> float:
    stated = (each.ocr for each in (*site.soils, *(layer for hole in site.boreholes for layer in hole.layers)))
    return min((min(numbers_in(ocr)) for ocr in stated if ocr is not None), default=1.0)
