import numpy as np
import pytest
from scipy import integrate, stats

from engine import InputError
from engine.marginals import FAMILIES
from engine.marginals.families import PARAMETRIC
from engine.marginals.selection import rank_marginals

# Our parameters, the same member in scipy, and what scipy must hold fixed to fit the same family.
PEERS = {
    "exponential": ((3,), stats.expon(0, 3), {"floc": 0}),
    "normal": ((5, 2), stats.norm(5, 2), {}),
    "lognormal": ((1, 0.7), stats.lognorm(0.7, 0, np.e), {"floc": 0}),
    "lognormal3": ((5, 2, 0.5), stats.lognorm(0.5, 1, 4), {}),
    "logistic": ((5, 2), stats.logistic(5, 2), {}),
    "loglogistic": ((4, 3), stats.fisk(4, 0, 3), {"floc": 0}),
    "genlogistic": ((5, 1, 0.25), stats.fisk(4, 1, 4), {}),
    "gamma": ((2.2, 2), stats.gamma(2.2, 0, 2), {"floc": 0}),
    "pearson3": ((5, 2, -0.8), stats.pearson3(-0.8, 5, 2), {}),
    "weibull": ((1.5, 5), stats.weibull_min(1.5, 0, 5), {"floc": 0}),
    "gumbel": ((5, 2), stats.gumbel_r(5, 2), {}),
    "gev": ((5, 2, 0.15), stats.genextreme(-0.15, 5, 2), {}),
    "genpareto": ((1, 2, -0.1), stats.genpareto(-0.1, 1, 2), {}),
    "invgauss": ((3, 6), stats.invgauss(0.5, 0, 6), {"floc": 0}),
}
every_family = pytest.mark.parametrize("key", PEERS)
both_methods = pytest.mark.parametrize("method", ["mle", "lmoments"])


@every_family
def test_functions_agree_with_scipy_far_into_the_tails(key):
    parameters, peer, _ = PEERS[key]
    ours = FAMILIES[key](*parameters)
    p = np.array([1e-7, 1e-4, 0.1, 0.5, 0.9])
    x = np.concatenate([peer.ppf(p), peer.isf(p), [-3, 0]])
    np.testing.assert_allclose(ours.ppf(p), peer.ppf(p), rtol=1e-7)
    np.testing.assert_allclose(ours.isf(p), peer.isf(p), rtol=1e-7)
    for name in ("cdf", "sf", "logpdf"):
        np.testing.assert_allclose(getattr(ours, name)(x), getattr(peer, name)(x), rtol=1e-6, atol=1e-300)


def test_log_pearson_is_pearson_of_the_logarithm():
    assert set(PARAMETRIC) - set(PEERS) == {"logpearson3"}
    ours, peer, x = FAMILIES["logpearson3"](1, 0.4, 0.6), stats.pearson3(0.6, 1, 0.4), np.array([1, 3, 30])
    np.testing.assert_allclose(ours.sf(x), peer.sf(np.log(x)), rtol=1e-9)
    np.testing.assert_allclose(ours.logpdf(x), peer.logpdf(np.log(x)) - np.log(x), rtol=1e-9)


@every_family
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_no_fit_is_less_likely_than_scipys(key):
    """On samples from every family. Where scipy climbs the spike at a bound, it has no estimate to compare with."""
    _, peer, fixed = PEERS[key]
    compared = 0
    for seed, (_, source, _) in enumerate(PEERS.values()):
        x = np.abs(source.rvs(80, random_state=seed))
        theirs = peer.dist(*peer.dist.fit(x, **fixed))
        shape = theirs.args[0]
        spike = (key == "pearson3" and abs(shape) > 2) or (
            key in ("gev", "genpareto") and shape * (1 if key == "gev" else -1) > 1
        )
        if not spike:
            compared += 1
            assert FAMILIES[key].fit(x).logpdf(x).sum() >= theirs.logpdf(x).sum() - 1e-6, seed
    assert compared >= 10


def test_a_likelihood_without_a_maximum_is_no_fit():
    x = stats.gamma(0.4).rvs(60, random_state=0)
    with pytest.raises(InputError, match="no maximum"):
        FAMILIES["pearson3"].fit(x)
    assert FAMILIES["pearson3"].fit(x, method="lmoments").skew > 2


@pytest.mark.parametrize("key", [key for key in PARAMETRIC if key != "logpearson3"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_fit_by_l_moments_has_the_samples_own(key, sign):
    x = 30 + sign * stats.gamma(3, scale=2).rvs(50, random_state=3)
    fitted = FAMILIES[key].fit(x, method="lmoments")
    weights = [lambda p: 1, lambda p: 2 * p - 1, lambda p: 6 * p * p - 6 * p + 1][: len(fitted.parameters)]
    own = [integrate.tanhsinh(lambda p, weight=weight: fitted.ppf(p) * weight(p), 0, 1).integral for weight in weights]
    np.testing.assert_allclose(own, stats.lmoment(x, [1, 2, 3], standardize=False)[: len(own)], rtol=1e-6)


@pytest.mark.parametrize("key", FAMILIES)
@pytest.mark.parametrize("unit", [1e-5, 1e7])
@both_methods
def test_fits_do_not_depend_on_the_unit(key, unit, method):
    x, p = stats.gamma(4).rvs(80, random_state=1), [0.1, 0.99]
    scaled, plain = (FAMILIES[key].fit(values, method=method).ppf(p) for values in (x * unit, x))
    np.testing.assert_allclose(scaled, unit * plain, rtol=1e-6)


@pytest.mark.parametrize("key", PARAMETRIC)
@both_methods
def test_many_samples_are_fitted_at_once_and_give_their_parameters_back(key, method):
    truth = FAMILIES[key](*(PEERS[key][0] if key in PEERS else (1, 0.4, 0.6)))
    x, p = truth.sample((4, 4000), np.random.default_rng(2)), [0.5, 0.9]
    together = FAMILIES[key].fit_rows(x, method=method).ppf(p)
    np.testing.assert_allclose(together, [FAMILIES[key].fit(row, method=method).ppf(p) for row in x], rtol=1e-4)
    np.testing.assert_allclose(together.mean(axis=0), truth.ppf(p), rtol=0.03)


def test_tails_are_named():
    assert FAMILIES["gev"](5, 2, 0.2).describe_tails() == "heavy-tailed, bounded below at -5.000"
    assert FAMILIES["gev"](5, 2, -0.2).describe_tails() == "bounded above at 15.00"
    assert FAMILIES["gev"](5, 2, 0).describe_tails() == FAMILIES["gamma"](2, 2).describe_tails() == "light-tailed"


@pytest.mark.parametrize("sample", [[1], [2, 2, 2], [1, 2, np.nan], [0, 1, 2]])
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
