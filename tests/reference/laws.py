"""Strain and permeability against ``rise``, the increase of effective stress since the start, kPa."""

import numpy as np
from scipy.special import exprel

YEAR = 365.25
LN10 = np.log(10)


class SoilLaws:
    """The laws of every slice, and what each remembers of its past."""

    def __init__(self, slices, existing, analysis):
        """``existing`` is the stress of loads that have finished settling. ocr and pop leave it out."""
        value, self.slices = slices.value, slices
        overburden, ocr = slices.overburden.copy(), value("ocr", 1)
        overburden[0, 0] = max(overburden[0, 0], overburden[1, 0] / 4)  # not zero, where strain would be infinite
        self.own_weight = np.maximum(1 - ocr, 0) * overburden  # what ground with an ocr under 1 has still to take up
        self.initial = overburden - self.own_weight + existing
        preconsolidation = np.maximum(ocr * overburden + value("pop"), value("preconsolidation"))
        self.yields = np.log10(np.maximum(preconsolidation / self.initial, 1))

        self.e0, cr, self.curves = value("e0"), value("cr"), []
        for index, layer in enumerate(slices.layers):
            if "curve" in layer:
                part, (stress, voids) = slices.layer == index, np.transpose(layer["curve"])
                logs, slopes = np.log10(stress), -np.diff(voids) / np.diff(np.log10(stress))
                curve = (
                    [logs[0] - 20, *logs, logs[-1] + 20],
                    [voids[0] + 20 * slopes[0], *voids, voids[-1] - 20 * slopes[-1]],
                )
                self.e0[:, part] = np.interp(np.log10(self.initial[:, part]), *curve)
                cr[:, part] = layer.get("cr", slopes.min())
                self.curves.append((part, curve))

        drains = ~slices.sealed  # Soil that passes no water never compresses.
        self.mv = drains * value("mv") / 1000 + 1e-13
        self.rr = drains * value("recompression_ratio", cr / (1 + self.e0))
        self.beyond_rr = np.maximum(drains * value("compression_ratio", value("cc") / (1 + self.e0)) - self.rr, 0)
        self.finite = analysis.get("strain") == "finite"
        self._set_flow()

        self.reference_time = analysis.get("creep_reference_time", 1)
        self.isotache = drains * (analysis.get("creep") == "isotache") * self.creep_ratio(self.e0)
        self.exponent = self.beyond_rr / np.where(self.isotache > 0, self.isotache, np.inf)
        self.last, self.greatest, self.crept = np.zeros((3, *self.initial.shape))

    def creep_ratio(self, void_ratio):
        """Cε = Cα/(1 + e)."""
        return self.slices.value("c_alpha_strain", self.slices.value("c_alpha") / (1 + void_ratio))

    def log(self, rise):
        """log(σ'/σ0), which runs on straight under 0.1 σ0."""
        ratio = 1 + rise / self.initial
        held = np.maximum(ratio, 0.1)
        return np.log10(held) + (ratio - held) / (0.1 * LN10)

    def plastic(self, log):
        """The strain beyond the recompression line on first loading: (CR − RR) log(σ'/σp), or from a curve."""
        strain = self.beyond_rr * np.maximum(log - self.yields, 0)
        for part, curve in self.curves:
            own, e0 = np.maximum(log[..., part], 0), self.e0[:, part]
            voids = np.interp(own + np.log10(self.initial[:, part]), *curve)
            strain[..., part] = (e0 - voids) / (1 + e0) - self.rr[:, part] * own
        return strain

    def first_loading(self, rise):
        log = self.log(rise)
        return self.mv * rise + self.rr * log + self.plastic(log)

    def primary(self, rise):
        """strain = RR log(σ'/σ0) + (CR − RR) log(max(σmax, σp)/σp), or mv (σ' − σ0)."""
        log = self.log(rise)
        return self.mv * rise + self.rr * log + self.plastic(np.maximum(log, self.greatest))

    def strain(self, rise, days):
        """At the end of a step of some days. With isotache creep, RR log(σ'/σ0) + Cε log(1 + the creep integral)."""
        if not self.isotache.any():
            return self.primary(rise)
        log = self.log(rise)
        return np.where(self.isotache > 0, self.rr * log + self.isotache * self._crept(log, days), self.primary(rise))

    def _crept(self, log, days):
        """log(1 + ∫ (σ'/σp)^((CR − RR)/Cε) dt/t_ref), with log σ' changing steadily through the step."""
        before, after = (LN10 * self.exponent * (each - self.yields) for each in (self.last, log))
        added = np.maximum(before, after) + np.log(exprel(-np.abs(after - before)) * days / self.reference_time)
        return np.logaddexp(LN10 * self.crept, added) / LN10

    def remember(self, rise, days):
        log = self.log(rise)
        self.crept, self.last, self.greatest = self._crept(log, days), log, np.maximum(self.greatest, log)

    def _set_flow(self):
        """A soil has cv or else k downwards, and ch or else kh sideways. With ck, cv and ch only fix k, at σp."""
        value, cr = self.slices.value, self.rr + self.beyond_rr
        cv, k, kh_kv = value("cv") / YEAR, value("k") * 86400 / self.slices.water, value("kh_kv", 1)
        ch = value("ch", YEAR * cv * kh_kv) / YEAR
        cv_r = np.where(
            self.slices.having("cv_r", "continuous"), cv * cr / (self.rr + 1e-30), value("cv_r", YEAR * cv) / YEAR
        )
        self.ck = value("ck_strain", value("ck", np.inf) / (1 + self.e0))
        self.cv, self.cv_r, self.ch = (np.isinf(self.ck) * each for each in (cv, cv_r, ch))
        at_yield, nudge = self.initial * (10**self.yields - 1), 1e-6 * self.initial
        strain = self.first_loading(at_yield)
        slope = (
            np.isfinite(self.ck) * (self.first_loading(at_yield + nudge) - strain) / nudge * 10 ** (strain / self.ck)
        )
        self.first_k = k + cv * slope, np.where(ch > 0, ch * slope, k * kh_kv)
        self.follow(0 * strain)

    def follow(self, strain):
        """Set k/γw and the slices' thinning for a step. k falls tenfold for each ck, until the pores close."""
        strain = strain.clip(-0.2, np.where(self.e0 > 0, self.e0 / (1 + self.e0), 0.95))
        self.thinning = 1 - strain * self.finite
        self.kv, self.kh = (k * 10 ** -(strain / self.ck) for k in self.first_k)

    def potentials(self, rise):
        """∫ k/γw dσ' from σ0, downwards and sideways, m²/day. Darcy's flux is the gradient of this against u.

        With cv, k/γw is cv times the slope of the first-loading curve, so the integral is cv times its strain.
        Under finite strain a slice is 1 − strain times as thick: shorter to cross, and narrower to flow along.
        """
        strain, reloading = self.first_loading(rise), self.rr * np.minimum(self.log(rise), self.yields)
        by_cv = (self.cv * strain + (self.cv_r - self.cv) * reloading) / self.thinning
        return (by_cv + self.kv * rise) / self.thinning, self.ch * strain + self.kh * self.thinning * rise
