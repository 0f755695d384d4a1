"""What the solver holds for each node and each column. Units are m, kPa and days; slopes are per natural logarithm."""

from typing import NamedTuple

from .lanes import LaneRecord, Lanes

OPEN = 1e14
"""A conductance that stands for no resistance at all, m/(kPa day)."""


class NodeInput(LaneRecord):
    """The ground at a node, and the element that joins it to the node below."""

    depth: Lanes
    volume: Lanes  # the thickness that it stands for; zero in padding
    reported: Lanes  # the same, or zero above the depth whose settlement is wanted
    dug: Lanes  # the day on which a cut takes it away
    length: Lanes  # of the element below; zero across an interface, and in soil without Darcy flow
    unit: Lanes
    initial: Lanes  # effective stress
    preconsolidation: Lanes
    void_ratio: Lanes
    mv: Lanes
    recompression: Lanes
    plastic: Lanes  # compression ratio less recompression ratio
    cv: Lanes
    cv_r: Lanes
    ch: Lanes
    k: Lanes  # k/γw at the initial void ratio
    kh: Lanes  # the same towards drains, for a soil whose flow to them does not follow ch
    k_decay: Lanes  # k falls as exp(-k_decay × strain)
    link: Lanes  # conductance across an element with no length
    leak: Lanes  # conductance to a boundary of fixed pressure
    suction: Lanes  # 1 where that boundary is under the drains' vacuum
    creep_slope: Lanes  # of strain
    creep_void_slope: Lanes  # of void ratio
    end_of_primary: Lanes


class Node(NodeInput):
    # Fixed. "log" is ln(σ'/σ0), run on straight below a tenth of σ0.
    inverse: Lanes  # 1/σ0
    log_yield: Lanes  # log at the preconsolidation stress
    element_inverse: Lanes
    element_yield: Lanes
    yield_rise: Lanes  # σ'/σ0 - 1 at element_yield
    flow_linear: Lanes  # the element's flow potential over its length: the term in σ'
    flow_elastic: Lanes  # the term in log
    flow_plastic: Lanes  # the term in log beyond element_yield
    element_k: Lanes  # the geometric mean of k at its ends, before any strain
    porosity: Lanes  # the strain that would close the pores
    # Of the step.
    load: Lanes
    boundary: Lanes  # the pressure that the node leaks to
    radial: Lanes  # the sink per unit of first-loading strain
    radial_linear: Lanes  # the sink per kPa, for a soil with k
    drained_strain: Lanes  # first-loading strain at the drain's pressure
    expected_strain: Lanes  # at the end of the step, from which these follow
    k_fall: Lanes  # ln(k/its initial value)
    thinned: Lanes  # 1/(1 - strain) under finite strain, otherwise 1
    stretch: Lanes  # the mean of its square along the element below
    past: Lanes  # the earlier steps' part of the strain rate
    # The state.
    u: Lanes
    strain: Lanes
    log: Lanes
    log_greatest: Lanes
    # Newton's method.
    slope: Lanes  # of strain, against effective stress
    log_slope: Lanes
    offset: Lanes
    coupling: Lanes
    # Earlier steps, the latest first.
    strain_1: Lanes
    strain_2: Lanes
    effective_1: Lanes  # σ' - σ0
    # Of the stage: the stress increase at its ends, and when the works begun so far are complete.
    load_from: Lanes
    load_to: Lanes
    load_target: Lanes
    target: Lanes  # σ' - σ0 at equilibrium under those works
    target_log: Lanes
    primary: Lanes  # strain without creep
    remaining: Lanes  # from there to equilibrium
    pressure_from: Lanes  # the same three, for the change of pressure in the water that the node leaks to
    pressure_to: Lanes
    pressure_target: Lanes
    seepage: Lanes  # u at equilibrium, where water seeps steadily between different pressures
    # Loads that depend on the settlement.
    buoyant: Lanes  # the share of the column's buoyancy that reaches the node
    top_up_weight: Lanes  # the stress of a metre of topping up
    topped_up: Lanes  # the stress of that in earlier steps
    # Stone columns.
    among_columns: Lanes  # 1 once they are in
    load_alone: Lanes  # the stress increase until then, which the soil carries alone
    # Cuts, and works before day 0.
    gone: Lanes  # 1 once it is dug away
    strain_when_dug: Lanes
    strain_at_day_0: Lanes
    # Isotache creep.
    exponent: Lanes  # (CR - RR)/Cε
    intrinsic: Lanes  # ln(1 + the creep integral)
    log_before: Lanes  # as the step begins
    # Secondary compression.
    secondary: Lanes
    degree_so_far: Lanes  # of the stratum, from its top to this node
    degree: Lanes
    applied: Lanes  # the load that the clock has counted
    added: Lanes
    origin: Lanes  # the day from which the clock runs
    removed: Lanes
    age_at_removal: Lanes
    # The linearised column.
    linear_slope: Lanes
    linear_conductance: Lanes
    linear_target: Lanes  # σ' - σ0 at equilibrium
    linear_1: Lanes  # σ' - σ0, the latest first
    linear_2: Lanes
    linear_3: Lanes


class ColumnInput(LaneRecord):
    water_depth: Lanes
    reported_depth: Lanes  # whose settlement is wanted
    reported_elastic: Lanes  # the share of the elastic compression under topping up that lies below it
    fill_relief: Lanes  # the weight that a metre of fill loses as it sinks under water; zero if that is not known
    fill_under_water: Lanes  # the thickness of new fill that it takes to reach the water's surface
    radial: Lanes  # 8/de², zero without drains
    mu: Lanes
    tip: Lanes
    well: Lanes  # π γw/qw
    well_length: Lanes  # twice the length along which water must travel in the drain
    install: Lanes
    vacuum: Lanes
    vacuum_start: Lanes
    vacuum_end: Lanes
    shed: Lanes  # where the drains are stone columns, the share of a stress increase that they spare the soil
    quicker: Lanes  # and the share by which they raise its cv and ch
    scale: Lanes  # the compression against which convergence is judged; it grows with the column's own


class ColumnState(ColumnInput):
    drain_pressure: Lanes
    lowest_pressure: Lanes  # among the nodes' pressure_target, and zero
    highest_pressure: Lanes
    buoyancy: Lanes
    buoyancy_before: Lanes
    fill: Lanes  # the thickness of new fill
    fill_from: Lanes
    fill_to: Lanes
    topping_up: Lanes  # positive while any fill that the column feels is topped up
    top_up_here: Lanes  # 1 while that is on the column itself
    top_up: Lanes  # the thickness added in this step
    top_up_before: Lanes  # and in the last
    top_up_total: Lanes  # and on the column itself in all
    made_up: Lanes  # the settlement that needs no more fill
    immediate: Lanes  # elastic settlement, which is made up too
    top_up_immediate: Lanes  # that under a metre of the fill
    immediate_topped: Lanes  # that under the fill of earlier steps
    immediate_from: Lanes
    immediate_to: Lanes
    floor: Lanes  # the depth dug so far
    primary_offset: Lanes  # the compression of soil that is gone, less that before day 0
    secondary_offset: Lanes
    uplifted: Lanes  # the greatest thickness whose equilibrium stress is too low for its swelling line


class Kink(LaneRecord):
    """A point of a measured curve, at which the slope changes."""

    log: Lanes
    slope: Lanes


class LaneValue(LaneRecord):
    value: Lanes


class ColumnReading(LaneRecord):
    """The column after a step."""

    primary: Lanes
    secondary: Lanes
    remaining: Lanes


class NodeReading(LaneRecord):
    load: Lanes
    u: Lanes
    strain: Lanes


class ColumnTotals(LaneRecord):
    """Thicknesses, m."""

    uplifted: Lanes
    overstrained: Lanes  # the thickness that passed the small-strain limit
    closed: Lanes  # that whose pores closed
    top_up: Lanes


class Physics(NamedTuple):
    """The site's choices, and which terms any of the columns needs."""

    water_unit_weight: float
    reference_time: float
    tolerance: float
    yield_offset: float  # see stepping.set_yields
    isotache: bool
    secondary: bool
    submergence: bool
    variable_k: bool
    finite: bool
    pressures: bool  # whether the works change the pressure at a drained boundary, other than by vacuum
    wet_fill: bool
    top_up: bool
    digs: bool
    stone_columns: bool
    top_drains: bool
    kinks: int


as_nodes, as_column, as_kinks, as_values = Node.viewer(), ColumnState.viewer(), Kink.viewer(), LaneValue.viewer()
as_readings, as_node_readings, as_totals = ColumnReading.viewer(), NodeReading.viewer(), ColumnTotals.viewer()
