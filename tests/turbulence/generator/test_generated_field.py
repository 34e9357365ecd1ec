"""The statistics of generated fields."""

import numpy as np
import pytest
from oroshi.turbulence.generator.autoregression import Autoregression
from oroshi.turbulence.generator.field import Plane, generate
from oroshi.turbulence.spectra import Turbulence, tensor
from oroshi.validation.scores import misses
from oroshi.validation.turbulence import CHOSHI, generator_scores
from scipy import signal


@pytest.mark.slow
def test_the_choshi_figures_come_back():
    assert misses(generator_scores(30)[0]) == []


@pytest.mark.parametrize("seed", range(5))
def test_any_autoregression_has_its_model_s_stresses_and_spectrum(seed):
    random = np.random.default_rng(seed)
    sigmas = random.uniform(0.5, 2, 3)
    rate = random.choice([1, 4, 20])
    steps = 2**16
    model = Turbulence(
        random.uniform(4, 25),
        tensor(sigmas, uw=-0.3 * sigmas[0] * sigmas[2]),
        random.uniform([100, 30, 10], [300, 120, 40]),
    )
    response = Autoregression.of(model, rate).response(steps)
    spectra = (response @ response.conj().transpose(0, 2, 1)).real * 2 / rate
    frequency = np.fft.rfftfreq(steps, 1 / rate)
    np.testing.assert_allclose(np.trapezoid(spectra, frequency, axis=0), model.stresses, atol=2e-3)
    ratio = np.diagonal(spectra, 0, 1, 2) / np.diagonal(model.spectra(frequency), 0, 1, 2)
    np.testing.assert_allclose(ratio[frequency <= rate / 5], 1, atol=0.03)


def test_the_series_obeys_the_recursion_with_white_noise():
    series = generate(CHOSHI, Plane(np.zeros(1), np.array([80.0]), 80, 20, 20_000), np.zeros((3, 1)), 1).fluctuation[
        ..., 0, 0
    ]
    model = Autoregression.of(CHOSHI, 20)
    left = series - sum(a @ np.roll(series, lag, axis=1) for lag, a in enumerate(model.coefficients, 1))
    noise = np.linalg.solve(model.noise, left)
    np.testing.assert_allclose(np.cov(np.vstack([noise, np.roll(noise, 1, axis=1)])), np.eye(6), atol=0.03)


def test_coherence_is_that_of_the_iec():
    field = generate(CHOSHI, Plane(np.array([0.0, 12]), np.array([75.0, 80]), 80, 2, 400_000), np.zeros((3, 2)), 1)
    frequency, squared = signal.coherence(field.fluctuation[:, :, 0, 0], field.fluctuation[:, :, 1, 1], 2, nperseg=400)
    expected = np.exp(-12 * np.hypot(frequency * 13 / 19.3, 0.12 * 13 / 340.2))
    np.testing.assert_allclose(np.sqrt(squared[:, 2:40]), np.tile(expected[2:40], (3, 1)), atol=0.06)
