import numpy as np
import pytest
from scipy.cluster.hierarchy import linkage, to_tree
from scipy.spatial.distance import pdist, squareform

from ragsnet.reporting.charts import clustered_order
from ragsnet.reporting.layout import distances_between, draw
from ragsnet.reporting.map_layout import nearest, place_discs


def gaps(centres, radii):
    return (distances_between(centres) - radii - radii[:, None])[np.triu_indices(len(radii), 1)]


@pytest.mark.parametrize("n_discs", [1, 2, 3, 20, 200])
@pytest.mark.parametrize("has_ties", [False, True])
def test_no_discs_overlap(n_discs, has_ties):
    random = np.random.default_rng(n_discs)
    radii = np.sqrt(5 + 10 * random.pareto(1.0, n_discs))
    centres = place_discs(nearest(has_ties * random.random((n_discs, n_discs))), radii)
    assert np.isfinite(centres).all()
    assert (gaps(centres, radii) > 0).all()


def test_similar_discs_lie_together():
    family = np.arange(120) % 6
    noise = np.random.default_rng(0).random((120, 120))
    centres = place_discs(nearest((family == family[:, None]) + noise / 2), np.full(120, 3.0))
    closest = distances_between(centres).argsort(axis=1)[:, 1]
    assert (family[closest] == family).mean() > 0.85  # By chance, 0.16.


def test_every_cluster_of_scipys_average_linkage_stays_in_one_piece():
    distances = pdist(np.random.default_rng(0).standard_normal((30, 4)))
    place = clustered_order(squareform(distances)).argsort()
    for cluster in to_tree(linkage(distances, "average"), rd=True)[1]:
        assert np.ptp(place[cluster.pre_order()]) == cluster.count - 1


def test_a_ring_is_drawn_round_and_clear_of_another_component():
    ring = np.arange(12)
    drawing = draw(np.r_[ring, 20], np.r_[np.roll(ring, 1), 21], ["name"] * 22)
    assert sorted(drawing.nodes) == [*range(12), 20, 21]
    on_ring = drawing.positions[drawing.nodes < 12]
    reach = np.linalg.norm(drawing.positions - on_ring.mean(axis=0), axis=1)
    assert reach[drawing.nodes < 12] == pytest.approx(0.5 / np.sin(np.pi / 12), rel=0.01)
    assert reach[drawing.nodes >= 12].min() > reach[drawing.nodes < 12].max()
