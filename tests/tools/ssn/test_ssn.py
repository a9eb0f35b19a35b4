"""SSN against enumeration, and against a Viterbi search written here."""

import dataclasses
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

from seamvox.errors import SeamvoxError
from seamvox_kernels.ssn import TARGET_DTYPE, GraphSearch
from seamvox_kernels.vector import plain_twins
from seamvox_tools.ssn import METHODS, Demand, Network, budget, choose_units, one_per_cluster
from seamvox_tools.ssn.demand import Sentences, recombine
from seamvox_tools.ssn.plain_costs import with_engine_costs

CLASSES = ("vowel", "nasal", "approximant", "stop")


def corpus(seed, n_takes, n_phones=4, length=8):
    """Random sentences. Each spoken phone is a point, so neighbours in a take share an edge."""
    rng = np.random.default_rng(seed)
    phones = rng.integers(n_phones, size=(n_takes, length + 1))
    points = rng.normal(size=(n_takes, length + 1, 3)).astype(np.float32)
    left, right = points[:, :-1].reshape(-1, 3), points[:, 1:].reshape(-1, 3)
    return Network(
        left_phone=phones[:, :-1].ravel(),
        right_phone=phones[:, 1:].ravel(),
        centre=np.hstack([left, right]) / 4,
        left_edge=left,
        right_edge=right,
        follows=np.arange(len(left)) % length > 0,
        n_bytes=rng.integers(50, 150, len(left)),
        penalty=np.zeros(len(left), np.float32),
        run_bytes=20,
        phone_classes=CLASSES,
        cut_cost=0.5,
        edge_pitch=rng.random((len(left), 2), np.float32) / 2,
        outer_phone=rng.integers(n_phones, size=(len(left), 2)),
        context_cost=np.random.default_rng(0).random((2, 4, 4), np.float32) / 2,
    )


def paper_cost(network, units, power, segmental_weight):
    cost = 0.0
    for a in units:
        mates = network.centre[network.cluster == network.cluster[a]]
        cost += ((segmental_weight * np.linalg.norm(mates - network.centre[a], axis=1)) ** power).sum()
        for b in units:
            if network.right_phone[a] == network.left_phone[b] and CLASSES[network.left_phone[b]] != "stop":
                neighbours = a + 1 == b and network.follows[b]
                cost += 0 if neighbours else np.linalg.norm(network.right_edge[a] - network.left_edge[b]) ** power
    return cost


def selection_cost(network, keep, sentences, own_units=True):
    """The mean cost of a diphone when Viterbi says ``sentences`` with the kept units."""
    total, before, costs = 0.0, None, None
    for i in range(len(sentences)):
        same = (network.left_phone == sentences.left_phone[i]) & (network.right_phone == sentences.right_phone[i])
        units = np.flatnonzero(keep & same & (own_units | (np.arange(len(network)) != i)))
        arriving = 0
        if sentences.follows[i]:
            joins = np.linalg.norm(network.right_edge[before, None] - network.left_edge[units], axis=2) + 0.5
            joins += np.abs(network.edge_pitch[before, 1, None] - network.edge_pitch[units, 0])
            joins += network.context_cost[1, sentences.outer_phone[i - 1, 1], network.outer_phone[before, 1, None]]
            joins += network.context_cost[0, sentences.outer_phone[i, 0], network.outer_phone[units, 0]]
            joins **= network.join_power
            joins[(before[:, None] + 1 == units) & network.follows[units]] = 0
            arriving = (costs[:, None] + joins).min(axis=0)
        costs = arriving + np.linalg.norm(network.centre[units] - sentences.centre[i], axis=1) ** network.target_power
        total += costs.min()
        before, costs = units, costs - costs.min()
    return total / len(sentences)


@pytest.mark.parametrize(("method", "power"), [("min-sum", 1), ("min-max", one_per_cluster.MAX_NORM_POWER)])
@pytest.mark.parametrize("segmental_weight", [0.0, 1.0])
@pytest.mark.parametrize("seed", range(3))
def test_annealing_finds_the_optimum_that_enumeration_finds(method, power, segmental_weight, seed):
    network = corpus(seed, n_takes=3, n_phones=3, length=6)
    clusters = [np.flatnonzero(network.cluster == cluster) for cluster in np.unique(network.cluster)]
    optimum = min(paper_cost(network, units, power, segmental_weight) for units in itertools.product(*clusters))
    choice = choose_units(network, None, method=method, segmental_weight=segmental_weight, seed=seed)
    assert paper_cost(network, np.flatnonzero(choice.keep), power, segmental_weight) == pytest.approx(optimum, rel=1e-5)
    assert choice.history[-1][1] == pytest.approx(optimum, rel=1e-5)


def test_iterative_improvement_ends_where_no_single_change_helps():
    network = corpus(1, n_takes=6)
    choice = choose_units(network, None, method="min-sum", search="improve", segmental_weight=0, max_candidates=20)
    units = np.flatnonzero(choice.keep)
    cost = one_per_cluster.join_distortions(network, choice.keep).sum()
    assert cost == pytest.approx(paper_cost(network, units, 1, 0), rel=1e-5)
    assert cost < choice.history[0][1]
    for other in range(len(network)):
        changed = np.where(network.cluster[units] == network.cluster[other], other, units)
        assert paper_cost(network, changed, 1, 0) >= cost - 1e-4


def test_the_heat_bath_draws_from_the_boltzmann_distribution():
    weights, rng = np.array([0.0, 1.0, 3.0]), np.random.default_rng(0)
    first_unit = np.arange(0, 60_001, 3)
    search = GraphSearch(first_unit, csr_array((60_000, 60_000)), np.tile(weights, 20_000), first_unit[:-1])
    search.visit(np.arange(20_000), 2.0, rng)
    expected = np.exp(-weights / 2) / np.exp(-weights / 2).sum()
    assert np.bincount(search.chosen % 3) / 20_000 == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("target_power", "join_power"), [(1, 1), (2, 1.5), (3, 2)])
def test_the_budget_kernel_costs_a_set_as_viterbi_does(target_power, join_power):
    network = dataclasses.replace(corpus(2, n_takes=40), target_power=target_power, join_power=join_power)
    keep = network.best(np.arange(len(network), dtype=float), np.ones(len(network), bool), 4)
    nothing = Sentences(np.empty(0, TARGET_DTYPE), np.empty(0, bool))
    search = budget.start_search(with_engine_costs(network, None)[0], nothing, keep)
    for _ in range(8):  # paths travel at least one unit a sweep
        search.renew_paths()
    assert search.mean_cost == pytest.approx(selection_cost(network, keep, network, own_units=False), rel=3e-3)


def test_ssn_says_new_sentences_more_cheaply_than_other_sets_of_its_size():
    network, sentences = corpus(3, n_takes=300), corpus(4, n_takes=60)
    costs = {
        method: selection_cost(network, choose_units(network, 15_000, method=method).keep, sentences)
        for method in ("ssn", "centroid", "random")
    }
    assert costs["ssn"] < 0.92 * min(costs["centroid"], costs["random"])


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.sampled_from(METHODS), st.integers(2_800, 9_000), st.sampled_from([0, 20]))
def test_every_method_covers_the_diphones_within_the_budget(seed, method, budget_bytes, run_bytes):
    network = corpus(seed, n_takes=10)
    banned = np.random.default_rng(seed).random(len(network)) < 0.3
    network = dataclasses.replace(network, penalty=np.where(banned, np.inf, 0).astype(np.float32), run_bytes=run_bytes)
    keep = choose_units(network, budget_bytes, method=method, seed=seed).keep
    assert not (keep & banned).any()
    assert set(network.cluster[keep]) == set(network.cluster[~banned])
    n_runs = sum(keep[i] and not (network.follows[i] and keep[i - 1]) for i in range(len(keep)))
    size = network.n_bytes[keep].sum() + n_runs * run_bytes
    assert size <= budget_bytes
    if method.startswith("min"):
        assert keep.sum() == len(set(network.cluster[keep]))
    else:
        assert size > budget_bytes - 170 or (keep == ~banned).all()
    assert (choose_units(network, budget_bytes, method=method, seed=seed).keep == keep).all()


def test_suspect_units_are_avoided():
    network = corpus(5, n_takes=100)
    suspect = np.arange(len(network)) // 8 % 2 == 0
    network = dataclasses.replace(network, penalty=suspect.astype(np.float32) * 3)
    assert suspect[choose_units(network, 8_000).keep].mean() < 0.05


def test_the_tightest_budget_is_met():
    network = corpus(6, n_takes=30)
    smallest = network.best(network.n_bytes.astype(float), np.ones(len(network), bool))
    budget_bytes = network.size_bytes(smallest)
    assert network.size_bytes(choose_units(network, budget_bytes).keep) <= budget_bytes


@pytest.mark.parametrize("method", METHODS)
def test_too_small_a_budget_names_the_remedy(method):
    with pytest.raises(SeamvoxError, match="raise --size"):
        choose_units(corpus(0, n_takes=10), 100, method=method)


def test_the_choice_does_not_depend_on_the_processor():
    network = corpus(7, n_takes=100)
    with plain_twins():
        plain = choose_units(network, 10_000)
    assert choose_units(network, 10_000).history == plain.history


def test_recombined_sentences_are_new_but_hold_only_recorded_triphones():
    def grams(rows, length):
        pairs = rows.sought["phone"]
        phones = [(pairs[i, 0], *pairs[i : i + length - 1, 1]) for i in range(len(pairs))]
        return {
            gram for i, gram in enumerate(phones) if len(gram) == length and rows.follows[i + 1 : i + length - 1].all()
        }

    network = with_engine_costs(corpus(8, n_takes=10), None)[0]
    demand = recombine(network, network.sought, np.random.default_rng(0))
    assert (~demand.follows).sum() == 20
    assert (demand.sought["phone"][1:, 0] == demand.sought["phone"][:-1, 1])[demand.follows[1:]].all()
    assert grams(demand, 3) <= grams(network, 3)
    assert not grams(demand, 5) <= grams(network, 5)


def test_a_set_chosen_for_some_sentences_says_them_more_cheaply():
    network, sentences = corpus(9, n_takes=100), corpus(10, n_takes=3)
    rows = (sentences.left_phone, sentences.right_phone, sentences.follows, sentences.centre, sentences.outer_phone)
    often = Demand(*(np.concatenate([each] * 30) for each in (*rows, np.full(len(sentences), 0.5))))
    plain, aimed = (choose_units(network, 8_000, demand=demand).keep for demand in (None, often))
    assert selection_cost(network, aimed, sentences) < 0.9 * selection_cost(network, plain, sentences)
