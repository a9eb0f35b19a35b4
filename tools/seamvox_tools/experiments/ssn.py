"""Speech segment networks: join distortion by method (Iwahashi and Sagisaka), then quality against size."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from seamvox.engine.tuning import Tuning
from seamvox.errors import SeamvoxError
from seamvox_tools.build.builder import assemble
from seamvox_tools.build.network import make_network
from seamvox_tools.build.packing import Storage
from seamvox_tools.experiments.scaling import JOIN_COSTS, TARGET_COSTS
from seamvox_tools.experiments.study import Outcome, Row, Study, all_halves, column, mean
from seamvox_tools.rendering import Rendering
from seamvox_tools.ssn import Network, choose_units, one_per_cluster
from seamvox_tools.ssn.choose import draw_candidates

CANDIDATE_LIMITS = (4, 6, 8, 10)
SEARCHED = {
    "centroid": ("centroid", "anneal"),
    "min_sum_ii": ("min-sum", "improve"),
    "min_sum_sa": ("min-sum", "anneal"),
    "min_max_ii": ("min-max", "improve"),
    "min_max_sa": ("min-max", "anneal"),
}
N_PAPER_DIPHONES = 269
N_RANDOM_SETS = 1000
BUDGETED = ("random", "centroid", "ssn")
SIZE_SHARES = (1 / 8, 1 / 4, 1 / 2)  # of --size


def _search(network: Network, limit: int, seed: int) -> dict[str, NDArray[np.float64]]:
    """Each method's distortions. As in the paper, the search counts inter-segmental distortion alone."""
    choices = {
        name: choose_units(
            network, None, method=method, search=search, max_candidates=limit, segmental_weight=0, seed=seed
        )
        for name, (method, search) in SEARCHED.items()
    }
    return {name: one_per_cluster.join_distortions(network, choice.keep) for name, choice in choices.items()}


def _reductions(network: Network, found: dict[str, NDArray[np.float64]], candidates: NDArray[np.bool_]) -> Row:
    """Against Centroid, as fractions."""
    total, worst = (found["centroid"].sum(), found["centroid"].max()) if found["centroid"].any() else (np.nan, np.nan)
    return {
        "diphones": len(np.unique(network.cluster[candidates])),
        "sum_reduction": 1 - found["min_sum_sa"].sum() / total,
        "max_reduction": 1 - found["min_max_sa"].max(initial=0) / worst,
        "max_reduction_limit": 1 - least_possible_max(network, candidates) / worst,
    }


def least_possible_max(network: Network, candidates: NDArray[np.bool_]) -> float:
    """No set's worst join is better than the best join between the worst-matched pair of clusters."""
    units = np.flatnonzero(candidates)
    before, after, distortion = one_per_cluster.joins(network, units)
    pair = np.unique(
        network.cluster[units[before]] * len(network) + network.cluster[units[after]], return_inverse=True
    )[1]
    best = np.full(pair.max(initial=0) + 1, distortion.max(initial=0))
    np.minimum.at(best, pair, distortion)
    return float(best.max())


def _random_sums(network: Network, candidates: NDArray[np.bool_], seed: int) -> NDArray[np.float64]:
    units = np.flatnonzero(candidates)
    units = units[np.argsort(network.cluster[units], kind="stable")]
    first, counts = np.unique(network.cluster[units], return_index=True, return_counts=True)[1:]
    picks = first + np.random.default_rng(seed).integers(counts, size=(N_RANDOM_SETS, len(first)))
    return np.array([one_per_cluster.joins(network, units[pick])[2].sum() for pick in picks])


def selection_cost(renderings: list[Rendering], tuning: Tuning) -> float:
    """Equation 1 of Nishizawa and Kawai, over all the sentences."""
    diphones = all_halves(renderings)[all_halves(renderings)["side"] == 0]
    target, join = (sum(diphones[f"{name}_cost"] for name in names) for names in (TARGET_COSTS, JOIN_COSTS))
    target_norm = mean(target**tuning.target_norm) ** (1 / tuning.target_norm)
    join_norm = mean(join**tuning.join_norm) ** (1 / tuning.join_norm)
    return tuning.target_weight * target_norm + (1 - tuning.target_weight) * join_norm


def _against_size(study: Study) -> list[Row]:
    rows = []
    for size_mb in (share * study.options.size_mb for share in SIZE_SHARES):
        try:
            built = [
                assemble(study.inventory, replace(study.options, size_mb=size_mb, method=name)) for name in BUDGETED
            ]
        except SeamvoxError as error:
            if error.code == "too_small":
                continue
            raise
        for method, result in zip(BUDGETED, built, strict=True):
            renderings = study.say(Tuning(), result.voice)
            rows.append(
                {
                    "method": method,
                    "size_mb": len(result.data) / 1e6,
                    "units": result.choice.keep.sum(),
                    "selection_cost": selection_cost(renderings, Tuning()),
                    "phones_joined": mean(
                        np.concatenate([each.joins[each.halves["side"] == 0] for each in renderings])
                    ),
                    **study.hear(f"ssn-{method}-{size_mb:g}mb", renderings),
                }
            )
    return rows


def _as_in_the_paper(study: Study) -> Network:
    """The builder's network, with plain cepstral distance in dB (level apart) as the distortion of a join."""
    cepstra, rows = study.inventory.analysis.measured["edge"][:, 1:], study.inventory.rows
    return replace(
        make_network(study.inventory.unit_set, Storage()), left_edge=cepstra[rows], right_edge=cepstra[rows + 1]
    )


def _commonest(network: Network, n_diphones: int) -> Network:
    """The network with every other diphone's units made unusable."""
    clusters = np.argsort(-np.bincount(network.cluster), kind="stable")[:n_diphones]
    return replace(network, penalty=np.where(np.isin(network.cluster, clusters), network.penalty, np.inf))


def conduct(study: Study) -> Outcome:
    whole, seed, most = _as_in_the_paper(study), study.options.seed, CANDIDATE_LIMITS[-1]
    network = _commonest(whole, N_PAPER_DIPHONES)
    found = {limit: _search(network, limit, seed) for limit in CANDIDATE_LIMITS}
    methods = [
        {
            "candidates": limit,
            "method": name,
            "sum_db": db.sum(),
            "max_db": db.max(initial=0),
            "variance": mean((db - mean(db)) ** 2),
        }
        for limit in CANDIDATE_LIMITS
        for name, db in found[limit].items()
    ]
    candidates = draw_candidates(network, most, seed)
    random_sums = _random_sums(network, candidates, seed)
    figures = _reductions(network, found[most], candidates)
    figures["random_over_min_sum"] = random_sums.mean() / (found[most]["min_sum_sa"].sum() or np.nan)
    figures["methods"] = methods

    # A diphone that was recorded once leaves no choice, and its worst join is every set's.
    figures["all_diphones"] = [_reductions(whole, _search(whole, most, seed), draw_candidates(whole, most, seed))]
    figures["against_size"] = sizes = _against_size(study)

    def draw(figure: Figure) -> None:
        figure.set_figheight(5)
        (sums, maxima, spread), by_size = figure.subplots(2, 3)
        for axes, name, title in ((sums, "sum_db", "Sum of join distortions"), (maxima, "max_db", "Worst join")):
            for method in SEARCHED:
                style = "x:" if method.endswith("ii") else "o-"
                axes.plot(CANDIDATE_LIMITS, column(methods, name, method=method), style, label=method)
            axes.set(title=f"{title} (dB)", xlabel="candidates a diphone", xticks=CANDIDATE_LIMITS)
        sums.legend(fontsize="small", ncols=2)
        spread.hist(random_sums, 20, color="0.6", label=f"{N_RANDOM_SETS:,} random sets")
        for method in ("centroid", "min_sum_sa"):
            spread.axvline(found[most][method].sum(), color=f"C{list(SEARCHED).index(method)}", label=method)
        spread.set(title=f"With {most} candidates", xlabel="sum (dB)")
        spread.locator_params("x", nbins=4)
        spread.legend(loc="upper center", fontsize="small")
        titles = {"selection_cost": "Selection cost", "mos": "Predicted MOS", "word_errors_percent": "Word errors (%)"}
        for axes, (name, title) in zip(by_size, titles.items(), strict=True):
            axes.set(title=title, xlabel="MB", visible=bool(sizes) and name in sizes[0])
            for method in BUDGETED if axes.get_visible() else ():
                axes.plot(*(column(sizes, field, method=method) for field in ("size_mb", name)), "o-", label=method)
        if sizes:
            by_size[0].legend()

    return Outcome(figures, draw)
