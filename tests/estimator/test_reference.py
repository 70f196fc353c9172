"""The paper's literal steps, against algebra."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from srrlib import reference

SOLVERS = [reference.solve_determinants, reference.solve_lu, reference.solve_svd]


@pytest.mark.parametrize("solve", SOLVERS)
@given(st.floats(-1, 1), st.floats(-1, 1), st.floats(0.05, 0.5), st.floats(0.01, 0.5))
def test_two_assets_earn_one_price_of_risk(solve, mu_1, mu_2, sigma_1, spread):
    mu, sigma = np.array([mu_1, mu_2]), np.array([sigma_1, sigma_1 + spread])
    nu, sigma_pi = reference.two_assets(*mu, *sigma)
    assert_allclose((mu - nu) / sigma, -sigma_pi, atol=1e-10)
    assert_allclose(solve(reference.phi_matrix(sigma[:, None]), mu), [nu, sigma_pi], atol=1e-10)


@pytest.mark.parametrize("solve", SOLVERS)
@pytest.mark.parametrize("n", [3, 200])  # at 200, the determinant itself underflows
def test_solvers_recover_the_deflator_that_made_the_drifts(solve, n):
    rng = np.random.default_rng(0)
    sigma, sigma_pi = rng.normal(0, 1e-3, (n, n - 1)), rng.normal(0, 0.05, n - 1)
    x = solve(reference.phi_matrix(sigma), 2e-4 - sigma @ sigma_pi)
    assert_allclose(x, [2e-4, *sigma_pi], rtol=1e-6)


def test_both_calibrations_give_the_covariance_less_its_last_component(us20):
    returns = np.diff(np.log(us20.to_numpy()[-800:]), axis=0)
    variances, vectors = reference.pca(returns)
    direct = reference.sigma_direct(variances, vectors)
    dropped = variances[-1] * np.outer(vectors[:, -1], vectors[:, -1])
    assert_allclose(direct @ direct.T + dropped, np.cov(returns.T), atol=1e-16)
    assert_allclose(reference.sigma_regression(returns, vectors), direct, atol=1e-14)


def test_the_step_rules_on_worked_cases():
    target, previous = np.array([5.0, 1.0, 2.1, 0.0]), np.array([2.0, 2.0, 2.0, -2.0])
    assert_allclose(reference.relative_step(target, previous, 0.1), [2.2, 1.8, 2.1, -2.2])
    assert_allclose(reference.absolute_step(target, previous, 0.5), [2.5, 1.5, 2.1, -1.5])
