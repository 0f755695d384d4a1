"""What a user must be told about a model and its answers."""

import numpy as np
import shapely

from ..arrays import Floats, Ints
from ..consolidation.flags import Flag
from ..consolidation.kernel import STRAIN_LIMIT
from ..consolidation.stepping import MOST_POROSITY
from ..ground.columns import Columns, Property
from ..ground.overburden import effective_stress
from ..messages import InputError, Message, error, listed, note, warning
from ..site import Site
from ..site.frame import to_stated
from .settlements import Profile

_FLAGS = {
    Flag.FAILED: (
        "The solver did not converge, even with finer steps, {where}. No settlement is given there.",
        "Look for extreme soil values or loads there.",
    ),
    Flag.UNRESOLVED: (
        "The finest mesh may still be out by more than 1 % {where}.",
        "Clay there may be only just yielding, which makes its rate uncertain: compare the places around it.",
    ),
    Flag.LARGE_STRAIN: (
        f"Strain passes {STRAIN_LIMIT:.0%} {{where}}, which is more than small-strain theory can carry.",
        'Set [analysis] strain = "finite", and consider submergence.',
    ),
    Flag.UPLIFT: (
        "Unloading leaves almost no effective stress in some soil {where}, so the heave is a guess.",
        "Check the floor of the excavation against uplift. A negative load needs the depth of that floor.",
    ),
    Flag.TRAPPED: (
        "Water has no way out of some compressible soil {where}, so that soil never settles.",
        'Check [ground] top and base, and any soil with drainage = "none".',
    ),
    Flag.VACUUM_LEAK: (
        "The vacuum reaches free-draining ground {where}. It is taken to hold in the drains, but will leak.",
        "Stop the drains short of that soil, or seal it with a cut-off wall.",
    ),
    Flag.BEYOND_CURVE: (
        "Stress passes the end of a soil's curve {where}, so its last slope is carried on.",
        "Extend the curve.",
    ),
}

BACKGROUND = note(
    "Isotache ground creeps with no load at all. Settlement includes that background creep from day 0.",
    "[analysis] creep",
    "It is also given by itself, as background_mm and background.tif.",
)


def flag_messages(site: Site, flags: Ints, x: Floats, y: Floats) -> list[Message]:
    """A warning for each kind of flag that is raised, with one of its places."""
    messages = []
    for flag, (text, fix) in _FLAGS.items():
        if len(raised := np.flatnonzero(flags & flag)):
            middle = raised[np.argmin(np.hypot(x[raised] - x[raised].mean(), y[raised] - y[raised].mean()))]
            east, north = (float(value[0]) for value in to_stated(site, x[[middle]], y[[middle]]))
            where = f"{'at' if len(raised) == 1 else 'in places, such as'} ({east:.8g}, {north:.8g})"
            chosen = flag == Flag.LARGE_STRAIN and "strain" in site.analysis.model_fields_set
            messages.append((note if chosen else warning)(text.format(where=where), fix=fix))
    return messages


def closed_pores(site: Site, x: Floats, y: Floats, profile: Profile, column: Columns) -> InputError:
    """The error for a place where finite strain would close the pores. It names the soil that comes nearest."""
    strain = profile.compression.max(axis=1) / np.maximum(1000 * profile.thickness, 1e-9)
    void_ratio = column.properties[0, profile.unit, Property.E0]
    porosity = np.where(void_ratio > 0, void_ratio / (1 + void_ratio), MOST_POROSITY)
    closed = np.bincount(profile.unit, profile.thickness * np.minimum(strain / porosity, 1) ** 20)
    soil = column.units[int(closed.argmax())].name
    east, north = (float(value[0]) for value in to_stated(site, x, y))
    text = f"at ({east:.8g}, {north:.8g}) the loads would strain it so far as to close its pores."
    fix = "Check its compressibility against its e0, give a soil at the surface a pop, or give a measured curve."
    return InputError(error(text, f'[[soils]] "{soil}"', fix))


def about_boreholes(site: Site, columns: Columns) -> list[Message]:
    """Check the initial stresses in the columns at the boreholes."""
    stress = effective_stress(columns, columns.base, site.ground.water_unit_weight)
    value = np.broadcast_to(columns.properties, (*stress.shape, len(Property)))
    present = columns.thickness > 0

    def found(mask: np.ndarray) -> tuple[str, str]:
        holes, units = np.nonzero(mask & present)
        soils = dict.fromkeys(columns.units[unit].name for unit in units)
        return listed(list(soils)), listed([site.boreholes[hole].id for hole in np.unique(holes)])

    logarithmic = value[..., Property.COMPRESSION_RATIO] + value[..., Property.CURVE_SCALE] > 0
    if (weightless := logarithmic & present & (stress <= 0)).any():
        text = "there is no effective stress in {} at {}: the ground is no heavier than water.".format(
            *found(weightless)
        )
        raise InputError(error(text, "soils", "Give unit_weight as the total weight, in kN/m³."))
    messages = []
    stated = value[..., Property.PRECONSOLIDATION]
    if (raised := present & (stated > 0) & (stated < stress)).any():
        text = "The preconsolidation of {} is below the initial stress at depth in {}, and is raised to it there."
        messages.append(note(text.format(*found(raised))))
    if (young := present & (value[..., Property.OCR] > 0) & (value[..., Property.OCR] < 1)).any():
        text = "With ocr under 1, {} in {} is still consolidating, and settles from day 0 with or without a load."
        messages.append(note(text.format(*found(young))))
    return messages


def about_water(site: Site) -> list[Message]:
    """Elastic settlement follows loads alone."""
    if not (site.dewatering or any(zone.vacuum for zone in site.drains)):
        return []
    soils = (site.soil_of(layer) for hole in site.boreholes for layer in hole.layers)
    elastic = (s for s in soils if s.modulus and not (s.mv or s.cc or s.compression_ratio or s.curve))
    if not (names := list(dict.fromkeys(soil.name for soil in elastic if soil.drainage != "none"))):
        return []
    text = f"Dewatering and vacuum do not compress {listed(names)}: a modulus answers to loads alone."
    return [warning(text, "soils", "If that matters, give mv (about 1/modulus) instead.")]


def about_method(site: Site) -> list[Message]:
    """Interpolating between boreholes misses whatever is smaller than their spacing."""
    if site.map.method != "boreholes":
        return []
    holes = shapely.multipoints([(hole.x, hole.y) for hole in site.boreholes])
    unseen = []
    for item in (*site.loads, *site.drains, *site.treatment, *site.dewatering):
        shape = item.shape
        if shape is not None and shapely.get_num_geometries(shapely.intersection(holes, shape)) < 3:
            unseen.append(item.name)
    if not unseen:
        return []
    text = (
        f"Fewer than three boreholes stand under {listed(unseen)}: too small for the boreholes to see. "
        'With method = "boreholes", settlement there is missed or smeared.'
    )
    return [warning(text, "[map] method", 'Use method = "layers".')]
