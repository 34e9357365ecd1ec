"""Physical and model constants that all closures share."""

KAPPA = 0.41  # von Karman's constant
AIR_VISCOSITY = 1.5e-5  # m2/s
C_EPS2 = 1.92
SIGMA_K = 1.0


def sigma_epsilon(c_mu: float, c_eps1: float) -> float:
    """The Prandtl number with which the log law solves the epsilon equation (Richards and Hoxey 1993)."""
    return KAPPA**2 / ((C_EPS2 - c_eps1) * c_mu**0.5)
