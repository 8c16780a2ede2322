import csv

import numpy as np
import pytest
import pyvinecopulib as pv
from scipy import stats

from engine import InputError
from engine.copulas import FAMILIES

EDGES = np.array([0, 1e-300, 1e-12, 0.3, 1 - 1e-12, 1])
MEMBERS = [
    family.from_tau(tau)
    for family in FAMILIES.values()
    for tau in (-0.6, 0, 0.05, 0.5, 0.97)
    if family.tau_range()[0] <= tau + 1e-9
]
every_member = pytest.mark.parametrize("copula", MEMBERS, ids=lambda copula: f"{copula.key} {copula.tau:.2f}")


@pytest.mark.parametrize(
    ("key", "parameter"),
    [("gaussian", "0.9133"), ("clayton", "5.4906"), ("gumbel", "3.7453"), ("frank", "13.100"), ("joe", "6.2780")],
)
def test_the_papers_tau(key, parameter):
    (found,) = FAMILIES[key].from_tau(0.733).parameters.values()
    assert f"{found:.{len(parameter.split('.')[1])}f}" == parameter


def test_values_computed_at_400_digits(shared):
    with (shared / "reference/copula_values.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["family"] in FAMILIES]
    assert len(rows) == 126
    for row in rows:
        copula = FAMILIES[row["family"]](*(float(row[name]) for name in ("p1", "p2") if row[name]))
        u, v = float(row["u"]), float(row["v"])
        assert copula.cdf(u, v) == pytest.approx(float(row["cdf"]), rel=1e-6, abs=0), row
        assert copula.both_exceed(u, v) == pytest.approx(float(row["both_exceed"]), rel=1e-6, abs=0), row
        assert copula.logpdf(u, v) == pytest.approx(float(row["log_pdf"]), abs=1e-7), row
        assert copula.conditional(u, v) == pytest.approx(float(row["h_v_given_u"]), abs=1e-7), row


@pytest.mark.parametrize("key", FAMILIES)
def test_agreement_with_pyvinecopulib(key):
    ours = FAMILIES[key].from_tau(0.6)
    peer = pv.Bicop(family=getattr(pv.BicopFamily, key), parameters=np.array([list(ours.parameters.values())]).T)
    points = np.random.default_rng(0).uniform(0.02, 0.98, (200, 2))
    np.testing.assert_allclose(ours.cdf(*points.T), peer.cdf(points), atol=1e-9)
    np.testing.assert_allclose(np.exp(ours.logpdf(*points.T)), peer.pdf(points), rtol=1e-7)
    np.testing.assert_allclose(ours.conditional(*points.T), peer.hfunc1(points), atol=1e-9)


@every_member
def test_margins_are_uniform_and_edges_finite(copula):
    u, v = np.meshgrid(EDGES, EDGES)
    np.testing.assert_allclose(copula.cdf(EDGES, 1), EDGES, atol=1e-13)
    np.testing.assert_allclose(copula.both_exceed(0, EDGES), 1 - EDGES, atol=1e-13)
    assert np.isfinite(copula.logpdf(u, v)).all()
    for values in (
        copula.cdf(u, v),
        copula.both_exceed(u, v),
        copula.conditional(u, v),
        copula.conditional_inverse(u, v),
    ):
        assert ((values >= 0) & (values <= 1)).all()


@every_member
def test_the_conditional_is_the_slope_of_the_cdf_and_has_its_inverse(copula):
    u, p = np.random.default_rng(1).uniform(0.001, 0.999, (2, 300))
    v = copula.conditional_inverse(u, p)
    np.testing.assert_allclose(copula.conditional(u, v), p, atol=1e-9)
    np.testing.assert_allclose((copula.cdf(u + 1e-7, v) - copula.cdf(u - 1e-7, v)) / 2e-7, p, atol=1e-5)


@every_member
def test_samples_have_the_right_tau(copula):
    u, v = copula.sample(20_000, np.random.default_rng(2))
    assert 0 < v.min() < v.max() < 1
    assert stats.kstest(v, "uniform").pvalue > 0.001
    assert stats.kendalltau(u, v).statistic == pytest.approx(copula.tau, abs=0.015)


@pytest.mark.parametrize("key", FAMILIES)
def test_parameters_broadcast(key):
    taus, u, v = np.array([[0.1], [0.7]]), np.array([1e-8, 0.4, 1 - 1e-8]), np.array([1e-7, 0.6, 1 - 1e-7])
    for name in ("cdf", "both_exceed", "logpdf", "conditional", "conditional_inverse"):
        alone = [getattr(FAMILIES[key].from_tau(tau), name)(u, v) for tau in taus.ravel()]
        np.testing.assert_allclose(getattr(FAMILIES[key].from_tau(taus), name)(u, v), alone, rtol=1e-9)


def test_what_is_out_of_range():
    with pytest.raises(InputError, match=r"only τ from 0 to 0\.999, not -0\.2"):
        FAMILIES["gumbel"].from_tau(-0.2)
    with pytest.raises(InputError, match="needs θ from 1"):
        FAMILIES["gumbel"](0.5)
