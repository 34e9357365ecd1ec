"""The modified von Karman model of Ishihara and Oh (2013), and two older ones beside it.

One shape serves every pair of components. With n = f L_ij / U and L_ij = (L_i + L_j) / 2,

    f C_ij(f) = <u_i u_j> 4 n / (1 + 70.8 n^2)^(5/6)
    R_ij(tau) = <u_i u_j> 2^(2/3) / Gamma(1/3) x^(1/3) K_1/3(x),    x = 0.747 U tau / L_ij
"""

from dataclasses import dataclass, replace
from math import gamma, pi, sqrt
from typing import Self

import numpy as np
import pandas as pd
import scipy  # it loads `special` on first use
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError

DECAY = sqrt(pi) * gamma(5 / 6) / gamma(1 / 3)
KNEE = (2 * pi / DECAY) ** 2  # 70.8
PAIRS = {"uu": (0, 0), "vv": (1, 1), "ww": (2, 2), "uv": (0, 1), "uw": (0, 2), "vw": (1, 2)}
SHEAR_PAIRS = ("uv", "uw", "vw")
IEC_SIGMAS = np.array([1, 0.8, 0.5])  # over sigma_u, as in IEC 61400-1
ISOTROPY = 4 / 3  # S_v / S_u and S_w / S_u in the inertial range
MOST_COHERENCE = 0.9999  # between components; at 1, some mixture of them has no variance
SAFE_COHERENCE = 0.9  # what a model's own shear stresses are held to


@dataclass(frozen=True, eq=False)
class Turbulence:
    """The turbulence at a point, as the model describes it. Components are in the order u, v, w."""

    speed: float  # m/s
    stresses: Array  # [3, 3], m2/s2
    lengths: Array  # [3], the integral lengths in m

    @property
    def sigmas(self) -> Array:
        return np.sqrt(np.diag(self.stresses))

    @property
    def time_scales(self) -> Array:
        """L_ij / U in seconds, [3, 3]."""
        return (self.lengths[:, None] + self.lengths) / 2 / self.speed

    def spectra(self, frequency: ArrayLike) -> Array:
        """Returns the one-sided C_ij in m2/s2 a hertz, [..., 3, 3]."""
        n = np.multiply.outer(frequency, self.time_scales)
        return self.stresses * self.time_scales * von_karman(n)

    def correlations(self, lag: ArrayLike) -> Array:
        """Returns R_ij in m2/s2, [..., 3, 3], at lags in seconds."""
        x = np.maximum(DECAY * abs(np.multiply.outer(lag, 1 / self.time_scales)), 1e-30)
        return self.stresses * 2 ** (2 / 3) / gamma(1 / 3) * np.cbrt(x) * scipy.special.kv(1 / 3, x)

    def models(self, frequency: Array) -> dict[str, dict[str, Array]]:
        """Returns each model's spectra by pair of components. The older models lack some pairs."""
        spectra = self.spectra(frequency)
        modified = {name: spectra[:, i, j] for name, (i, j) in PAIRS.items()}
        n = np.multiply.outer(frequency, self.time_scales)
        scale = self.stresses * self.time_scales
        classical = {
            "uu": modified["uu"],
            "vv": scale[1, 1] * transverse_von_karman(n[:, 1, 1]),
            "ww": scale[2, 2] * transverse_von_karman(n[:, 2, 2]),
        }
        kaimal = {}
        for i, name in enumerate(("uu", "vv", "ww")):
            kaimal[name] = scale[i, i] * 4 / (1 + 6 * n[:, i, i]) ** (5 / 3)
        sigma_u, _, sigma_w = self.sigmas
        kaimal["uw"] = -1.066 * sigma_u * sigma_w * self.time_scales[0, 2] / (1 + 1.745 * n[:, 0, 2]) ** (7 / 3)
        return {"modified": modified, "classical": classical, "kaimal": kaimal}

    def model_columns(self, frequency: Array) -> dict[str, Array]:
        """Returns the models' spectra under names such as uu_kaimal."""
        columns = {}
        for model, spectra in self.models(frequency).items():
            for pair, spectrum in spectra.items():
                columns[f"{pair}_{model}"] = spectrum
        return columns

    def as_table(self) -> pd.DataFrame:
        """Tabulates the models' spectra against the frequency, and beside them the correlations against the lag."""
        shortest = self.time_scales.min()
        longest = self.time_scales.max()
        frequency = np.geomspace(1e-3 / longest, 1e2 / shortest, 301)
        lag = np.append(0, np.geomspace(1e-3 * shortest, 10 * longest, 300))
        columns = {"frequency": frequency, **self.model_columns(frequency), "lag": lag}
        correlations = self.correlations(lag)
        for name, (i, j) in PAIRS.items():
            columns[f"{name}_correlation"] = correlations[:, i, j]
        return pd.DataFrame(columns)

    def largest_coherence(self) -> float:
        """Returns how closely the components are tied, at the frequency where that is closest.

        It is 1 less the least eigenvalue of their coherences, so it is in proportion to the shear stresses. Past 1,
        some mixture of the components has a negative spectrum.
        """
        frequency = np.geomspace(1e-3 / self.time_scales.max(), 1e3 / self.time_scales.min(), 300)
        spectra = self.spectra(frequency)
        sizes = np.sqrt(np.diagonal(spectra, axis1=1, axis2=2))
        coherences = spectra / sizes[:, None] / sizes[..., None]
        return float(1 - np.linalg.eigvalsh(coherences).min())

    def with_safe_shear(self) -> Self:
        """Returns this turbulence, with its shear stresses lowered by one factor if its lengths cannot carry them."""
        coherence = self.largest_coherence()
        if coherence <= SAFE_COHERENCE:
            return self
        normal = np.diag(np.diag(self.stresses))
        shear = self.stresses - normal
        return replace(self, stresses=normal + shear * SAFE_COHERENCE / coherence)

    def require_possible(self, remedy: str) -> None:
        """Refuses stresses that would give some mixture of the components a negative spectrum."""
        for name in SHEAR_PAIRS:
            i, j = PAIRS[name]
            stress = self.stresses[i, j]
            sigma_product = self.sigmas[i] * self.sigmas[j]
            allowed = sigma_product * sqrt(self.time_scales[i, i] * self.time_scales[j, j]) / self.time_scales[i, j]
            if abs(stress) >= allowed:
                raise InputError(
                    f"The stress {name} of {stress:.4g} m2/s2 is impossible: its size must be under "
                    f"{allowed:.3g} with these sigmas and lengths, and under {sigma_product:.3g} with any lengths. "
                    f"{remedy}"
                )
        if self.largest_coherence() > MOST_COHERENCE:
            listed = ", ".join(f"{name} = {self.stresses[PAIRS[name]]:.4g}" for name in SHEAR_PAIRS)
            raise InputError(
                f"The stresses {listed} m2/s2 are impossible together: with these sigmas and lengths, some mixture of "
                f"u, v and w would have a negative spectrum. {remedy}"
            )


def von_karman(n: Array) -> Array:
    """Returns the spectrum over the variance and the time scale."""
    return 4 / (1 + KNEE * n**2) ** (5 / 6)


def transverse_von_karman(n: Array) -> Array:
    """Returns the classical shape for v and w. Its length is twice their integral length."""
    return 2 * (1 + 8 / 3 * KNEE * n**2) / (1 + KNEE * n**2) ** (11 / 6)


def tensor(sigmas: ArrayLike, uv: float = 0.0, uw: float = 0.0, vw: float = 0.0) -> Array:
    """Returns the Reynolds stresses, [3, 3]."""
    return np.diag(np.square(sigmas)) + np.array([[0, uv, uw], [uv, 0, vw], [uw, vw, 0]])


def scale_parameter(height: float) -> float:
    """Returns Lambda_1 of IEC 61400-1, in metres."""
    return 0.7 * min(height, 60.0)


def default_lengths(height: float, sigmas: Array, inertial_ratio: float = ISOTROPY) -> Array:
    """Returns lengths with which S_v and S_w are `inertial_ratio` times S_u at high frequencies.

    There, each spectrum goes as sigma^2 L^(-2/3).
    """
    levels = np.array([1, inertial_ratio, inertial_ratio])
    return 3.5 * scale_parameter(height) * (sigmas / sigmas[0]) ** 3 / levels**1.5
