import numpy as np
import pytest
from scipy import stats

from engine import InputError
from engine.marginals import FAMILIES
from engine.marginals.selection import rank_marginals

# Our parameters, the same member in scipy, and what scipy must hold fixed to fit the same family.
PEERS = {
    "exponential": ((3,), stats.expon(0, 3), {"floc": 0}),
    "normal": ((5, 2), stats.norm(5, 2), {}),
    "lognormal": ((1, 0.7), stats.lognorm(0.7, 0, np.e), {"floc": 0}),
    "logistic": ((5, 2), stats.logistic(5, 2), {}),
    "gamma": ((2.2, 2), stats.gamma(2.2, 0, 2), {"floc": 0}),
    "weibull": ((1.5, 5), stats.weibull_min(1.5, 0, 5), {"floc": 0}),
}
every_family = pytest.mark.parametrize("key", FAMILIES)


@every_family
def test_functions_agree_with_scipy_far_into_the_tails(key):
    parameters, peer, _ = PEERS[key]
    ours = FAMILIES[key](*parameters)
    p = np.array([1e-9, 1e-4, 0.1, 0.5, 0.9])
    x = np.concatenate([peer.ppf(p), peer.isf(p), [-3, 0]])
    np.testing.assert_allclose(ours.ppf(p), peer.ppf(p), rtol=1e-7)
    np.testing.assert_allclose(ours.isf(p), peer.isf(p), rtol=1e-7)
    for name in ("cdf", "sf", "logpdf"):
        np.testing.assert_allclose(getattr(ours, name)(x), getattr(peer, name)(x), rtol=1e-6, atol=1e-300)


@every_family
@pytest.mark.parametrize("seed", range(5))
def test_no_fit_is_less_likely_than_scipys(key, seed):
    _, peer, fixed = PEERS[key]
    x = peer.rvs(40, random_state=seed)
    with np.errstate(all="ignore"):
        theirs = peer.dist.logpdf(x, *peer.dist.fit(x, **fixed)).sum()
    assert FAMILIES[key].fit(x).logpdf(x).sum() >= theirs - 1e-7


@every_family
@pytest.mark.parametrize("unit", [1e-5, 1e7])
def test_fits_do_not_depend_on_the_unit(key, unit):
    x = PEERS[key][1].rvs(60, random_state=1)
    p = [0.1, 0.99]
    np.testing.assert_allclose(FAMILIES[key].fit(x * unit).ppf(p), unit * FAMILIES[key].fit(x).ppf(p), rtol=1e-6)


@every_family
def test_many_samples_are_fitted_at_once(key):
    x = PEERS[key][1].rvs((4, 50), random_state=2)
    np.testing.assert_allclose(
        FAMILIES[key].fit(x).ppf([0.5, 0.9]), [FAMILIES[key].fit(row).ppf([0.5, 0.9]) for row in x], rtol=1e-6
    )


@pytest.mark.parametrize("sample", [[1], [2, 2, 2], [1, np.nan], [0, 1, 2]])
def test_what_cannot_be_fitted(sample):
    with pytest.raises(InputError):
        FAMILIES["gamma"].fit(sample)


def test_scores_and_a_family_that_fails():
    x = np.random.default_rng(0).normal(0, 1, 200)
    ranking = rank_marginals(x, ["gamma", "normal"], criterion="ks")
    normal, gamma = ranking.fits
    loglik = stats.norm(x.mean(), x.std()).logpdf(x).sum()
    assert normal is ranking.selected
    assert normal.ks == pytest.approx(stats.kstest(x, stats.norm(x.mean(), x.std()).cdf).statistic)
    assert (normal.aic, normal.bic) == pytest.approx((4 - 2 * loglik, 2 * np.log(200) - 2 * loglik))
    assert "above zero" in gamma.reason
    with pytest.raises(InputError, match=r"Gamma cannot be fitted.*above zero"):
        rank_marginals(x, ["gamma", "normal"], choice="gamma")
