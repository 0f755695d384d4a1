"""Secondary compression: Cε log(t/tp) at each depth, added to the strain once its stratum has consolidated."""

import numpy as np

from .flow import backward_difference
from .slices import at_ends


class SecantLaws:
    """The laws of the linearised column: straight from σ0 to the stress under the works begun so far."""

    def __init__(self, laws, applied):
        rise = np.maximum(applied, 1e-3 * laws.initial)
        self.initial, self.mv = laws.initial + 100, laws.first_loading(rise) / rise
        self.kv, self.kh = (each / rise for each in laws.potentials(rise))

    def strain(self, rise, days):
        return self.mv * rise

    def potentials(self, rise):
        return self.kv * rise, self.kh * rise


class SecondaryCreep:
    def __init__(self, laws, seepage):
        self.laws, self.seepage, self.slices = laws, seepage, laws.slices
        zeros = np.zeros((9, *laws.initial.shape))
        self.strain, self.applied, self.added, self.removed, self.origin, self.age_at_removal, self.past = zeros[:7]
        self.linear_rises, self.linear_u = zeros[7:], 0 * self.slices.faces
        self.ends = None  # Over a pumped aquifer: the rise at equilibrium for some laws, whose k sets the seepage.
        self.stated = self.slices.value("end_of_primary") > 0
        self.least_age = self.slices.value("end_of_primary", laws.reference_time)

    def begin(self, day, applied):
        """Count the works that begin on a day. The clock's origin is the loads' mean start, weighted by stress."""
        rise, fall = np.maximum(applied - self.applied, 0), np.maximum(self.applied - applied, 0)
        self.applied, self.added, self.removed = applied, self.added + rise, self.removed + fall
        self.origin += (day - self.origin) * rise / (self.added + 1e-30)
        self.age_at_removal += (day - self.origin - self.age_at_removal) * fall / (self.removed + 1e-30)

    def advance(self, day, days, before, stress, rise, final):
        """Through a step that ends at ``rise``. ``final`` is the rise at equilibrium, under the works begun."""
        laws, linear = self.laws, SecantLaws(self.laws, self.applied)
        mv = linear.mv
        rate = backward_difference(days, before, *(mv * self.linear_rises))
        self.linear_u = self.seepage.step(linear, self.linear_u, stress, days, rate)
        self.linear_rises = np.array([stress - at_ends(self.linear_u), self.linear_rises[0]])

        # How far each stratum is past the end of primary consolidation, and so for what share of the step it creeps.
        true = self._degree(laws.primary(rise), laws.primary(final))
        linear = self._degree(mv * self.linear_rises[0], mv * (final if self.ends is None else self.ends(linear)))
        past = np.maximum((true - 0.95) / 0.05, (linear - 0.964) / 0.036)
        share = np.clip(np.maximum(past, self.past) / (np.abs(past - self.past) + 1e-12), 0, 1)
        share, self.past = np.where(self.stated, 1, share), past
        young, old = (np.maximum(each - self.origin, self.least_age) for each in (day - share * days, day))

        slope = ~self.slices.sealed * laws.creep_ratio(np.maximum(laws.e0 - (1 + laws.e0) * laws.primary(final), 0))
        exponent = np.where(laws.beyond_rr > 0, laws.beyond_rr / (slope + 1e-30), 20)
        log_ocr = np.maximum(laws.greatest - laws.log(final), 0)
        aged = self.age_at_removal * (10 ** np.minimum(exponent * log_ocr, 30) - 1)
        load = np.clip(self.applied / (0.1 * laws.initial), 0, 1)
        self.strain = self.strain + slope * load**2 * (3 - 2 * load) * np.log10((old + aged) / (young + aged))

    def _degree(self, now, final):
        """Of each stratum: what has come, over that and what is still to come."""
        layer, thickness = self.slices.layer, self.slices.thickness * self.seepage.kept[0]
        done, left = (np.abs(np.bincount(layer, thickness * each.mean(axis=0))) for each in (now, final - now))
        return (1 - left / (done + left + 1e-15))[layer]
