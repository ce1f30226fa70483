"""`risk` against the sum over all outcomes."""

import itertools
import math
import pickle
import random
import warnings
from collections import Counter

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from properties import seeds

import rrx
from rrx.checking.instances import random_graph
from rrx.errors import MemoryLimitError
from rrx.questions.risk import wilson_interval

pytestmark = pytest.mark.filterwarnings("ignore::rrx.errors.QueryWarning")


def graph_of(n, edges, chances, **fields):
    tails, heads, times, durations = zip(*edges, strict=True)
    attributes = pl.DataFrame({"chance": chances}, strict=False)
    return rrx.Graph.from_ids(
        list(range(n)), tails, heads, times, durations, attributes=attributes, **fields
    )


def random_case(seed, chances, most_arcs=None):
    """An instance with its keys, its graph, and the probability of each edge."""
    rng = random.Random(seed)
    case = random_graph(rng)
    if most_arcs is not None:
        case.edges = [(u % 4, v % 4, *rest) for u, v, *rest in case.edges if max(u, v) % 4 < case.n]
        case.edges = case.edges[: most_arcs // (1 if case.directed else 2) - 1]
    case.edges.append(rng.choice(case.edges))
    first = min(time for _, _, time, _ in case.edges)
    options = {
        "delta": rng.randint(0, 4),
        "min_wait": 1,
        "strict": True,
        "k": rng.randint(1, 4),
        "start": first + rng.randint(-1, 1),
        "end": first + rng.randint(2, 8),
        "separators": [rng.randrange(case.n)],
    }
    case.keys = {key: value for key, value in options.items() if rng.random() < 0.25}
    case.keys["source"] = [case.edges[0][0], *rng.sample(range(case.n), rng.random() < 0.3)]
    waits = {key: np.array(own) for key in ("min_wait", "max_wait") if (own := getattr(case, key))}
    chances = [rng.choice(chances) for _ in case.edges]
    return case, graph_of(case.n, case.edges, chances, directed=case.directed, **waits), chances


def infected_by(case, arcs):
    """Whom one outbreak infects if just these arcs transmit, by the manual's definition."""
    keys, blocked = case.keys, case.keys.get("separators", ())
    sources = set(keys["source"]) - set(blocked)
    infections = dict.fromkeys(sources, (keys.get("start"), None, 0))

    def passes(tail, head, time, arrival):
        if tail not in infections or head in infections or head in blocked:
            return False
        since, departure, hops = infections[tail]
        least = keys.get("min_wait", case.min_wait[tail] if case.min_wait else 0)
        most = keys.get("delta", case.max_wait[tail] if case.max_wait else math.inf)
        return (
            (since is None or least <= time - since <= most)
            and not (keys.get("strict") and time == departure)
            and arrival <= keys.get("end", math.inf)
            and hops + 2 <= keys.get("k", math.inf)
        )

    def order(arc):
        tail, _, time, arrival = arc
        return arrival, keys.get("strict", False) and time == arrival, infections[tail][2]

    while possible := [arc for arc in arcs if passes(*arc)]:
        tail, head, time, arrival = min(possible, key=order)
        infections[head] = (arrival, time, infections[tail][2] + 1)
    return infections.keys() - sources


def exact_risks(case, chances):
    outcomes = []
    for (u, v, time, duration), chance in zip(case.edges, chances, strict=True):
        for ends in [(u, v)] if case.directed else [(u, v), (v, u)]:
            both = [((*ends, time, time + duration), chance), (None, 1 - chance)]
            outcomes.append([outcome for outcome in both if outcome[1]])
    risks = Counter()
    for outcome in itertools.product(*outcomes):
        for vertex in infected_by(case, [arc for arc, _ in outcome if arc]):
            risks[vertex] += math.prod(chance for _, chance in outcome)
    return risks


def shares(answer):
    return dict(answer.frame.select("vertex", "probability").rows())


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("chances", [[0.3], [0.8], [0, 0.2, 0.5, 0.9, 1]])
@given(seed=seeds)
def test_the_shares_are_those_of_the_sum_over_all_outcomes(chances, seed):
    case, graph, own = random_case(seed, chances, most_arcs=10)
    transmission, draws = "chance" if len(chances) > 1 else chances[0], 40_000
    answer = rrx.risk(graph, transmission=transmission, draws=draws, threads=1, **case.keys)
    found, exact = shares(answer), exact_risks(case, own)
    assert found.keys() <= exact.keys()
    for vertex, risk in exact.items():
        deviation = math.sqrt(abs(risk * (1 - risk)) / draws)
        assert found.get(vertex, 0) == pytest.approx(risk, abs=5 * deviation + 2 / draws)


@settings(max_examples=5 * settings.default.max_examples)
@given(seed=seeds)
def test_a_certain_outbreak_is_that_of_the_definition(seed):
    case, graph, chances = random_case(seed, [0, 1, 1, 1])
    answer = rrx.risk(graph, transmission="chance", draws=2, threads=1, **case.keys)
    assert shares(answer) == exact_risks(case, chances)


@given(seed=seeds)
def test_whoever_is_at_risk_is_reached(seed):
    case, graph, _ = random_case(seed, [0.5])
    at_risk = rrx.risk(graph, transmission=0.5, draws=500, threads=1, **case.keys).frame
    assert {*at_risk["vertex"]} <= {*rrx.reach(graph, threads=1, **case.keys).frame["vertex"]}


@pytest.mark.parametrize(
    ("edges", "keys", "infected"),
    [
        # The arc that leaves later arrives first, which is too early for the arc to 2.
        ([(0, 1, 0, 9), (0, 1, 1, 1), (1, 2, 9, 0), (1, 3, 3, 0)], {"delta": 1}, {1, 3}),
        ([(2, 3, 5, 0), (1, 2, 5, 0), (0, 1, 5, 0)], {}, {1, 2, 3}),
        ([(2, 3, 5, 0), (1, 2, 5, 0), (0, 1, 5, 0)], {"strict": True}, {1}),
        ([(0, 1, 5, 0), (0, 2, 1, 0), (2, 1, 4, 1), (1, 3, 5, 0)], {"strict": True}, {1, 2, 3}),
        ([(0, 2, 1, 0), (2, 1, 4, 1), (0, 1, 5, 0), (1, 3, 6, 0)], {"k": 3}, {1, 2, 3}),
        ([(0, 1, 2**62, 0), (1, 2, 2**63 - 2, 0)], {"delta": 2**63 - 2}, {1, 2}),
    ],
)
def test_the_first_transmission_to_arrive_infects(edges, keys, infected):
    graph = graph_of(4, edges, [1] * len(edges))
    assert shares(rrx.risk(graph, 0, 1, draws=3, **keys)) == dict.fromkeys(infected, 1)


def test_each_source_is_infectious_from_its_own_start():
    edges = [(0, 2, 1, 0), (0, 3, 11, 0), (1, 4, 1, 0), (1, 5, 11, 0), (0, 1, 1, 0)]
    graph, disease = graph_of(6, edges, [1] * 5), {"latent": 1, "infectious": 2, "draws": 1}
    assert shares(rrx.risk(graph, [0, 1], 1, start={0: 0, 1: 10}, **disease)).keys() == {2, 5}
    assert shares(rrx.risk(graph, [0, 1], 1, after=2, **disease)).keys() == {3, 5}


def test_each_row_within_the_waits_is_a_chance():
    edges = [(0, 1, time // 2, 0) for time in range(1000)]
    answer = rrx.risk(graph_of(2, edges, [0] * 1000), 0, 0.01, start=100, min_wait=10, delta=39)
    assert shares(answer)[1] == pytest.approx(1 - 0.99**60, abs=0.02)


@pytest.mark.threads
@pytest.mark.parametrize("threads", [2, 3, 64])
def test_the_seed_decides_and_not_the_threads(threads):
    graph = rrx.generate("regular", n=60, degree=6)

    def frame(**keys):
        return rrx.risk(graph, graph.labels[0], 0.6, draws=301, oversubscribe=True, **keys).frame

    with warnings.catch_warnings(action="ignore"):  # without OpenMP there is one thread
        assert frame(threads=threads).equals(frame(threads=1))
        assert not frame(threads=threads, seed=1).equals(frame(threads=1))


def test_the_interval_is_wilsons():
    # From Newcombe, "Two-sided confidence intervals for the single proportion".
    assert np.ravel(wilson_interval(np.array([81 / 263]), 263)).round(4).tolist() == [
        0.2553,
        0.3662,
    ]
    assert np.ravel(wilson_interval(np.array([1 / 29]), 29)).round(4).tolist() == [0.0061, 0.1718]
    assert all(wilson_interval(np.ones(1), draws)[1] == 1 for draws in range(1, 50))


PAIR = graph_of(3, [(0, 1, 1, 0), (1, 2, 2, 0)], [0.5, 0.5])


def test_it_is_called_an_estimate_and_never_exact():
    answer = rrx.risk(PAIR, 0, 0.5)
    assert answer.frame.columns == ["vertex", "probability", "low", "high"]
    assert (answer.exact, answer.timed_out) == (False, False)
    for text in str(answer), answer._repr_html_(), str(pickle.loads(pickle.dumps(answer))):
        assert "An estimate from 10,000 draws" in text
        assert "exact" not in text.lower()
    assert "no vertex infected in any draw" in str(rrx.risk(PAIR, 0, 0))


@pytest.mark.threads
def test_a_time_limit_leaves_the_draws_that_were_made():
    answer = rrx.risk(PAIR, 0, 0.5, draws=10**15, time_limit=0.2, threads=1)
    made = answer.stats["draws"]
    assert answer.timed_out
    assert f"the {made:,} draws of {10**15:,} that had finished at the time limit" in str(answer)
    assert answer.frame.equals(rrx.risk(PAIR, 0, 0.5, draws=made).frame)
    assert "no outbreak was simulated" in str(rrx.risk(PAIR, 0, 0.5, time_limit=1e-9))


@pytest.mark.parametrize(
    ("chances", "keys", "message"),
    [
        ([1, 1], {"transmission": 1.5}, "from 0 to 1"),
        ([1, 1], {"transmission": math.nan}, "from 0 to 1"),
        ([1, 1], {"transmission": True}, "from 0 to 1"),
        ([1, 1], {"transmission": None}, "needs transmission"),
        ([1, 1], {"transmission": "chanse"}, "Did you mean 'chance'"),
        ([1, 1], {"draws": 0}, "draws must be at least 1"),
        ([1, 1], {"algorithm": "dfs"}, "These can: auto"),
        ([1, 2], {}, "is 2 on an edge from 1 to 2"),
        ([None, 0.5], {}, "is missing on an edge from 0 to 1"),
        (["a", "b"], {}, "column of numbers"),
    ],
)
def test_bad_input_is_named(chances, keys, message):
    graph = graph_of(3, [(0, 1, 1, 0), (1, 2, 2, 0)], chances)
    with pytest.raises(rrx.RrxError, match=message):
        rrx.risk(graph, 0, **{"transmission": "chance"} | keys)


def test_it_says_what_the_graph_or_the_machine_lacks():
    with pytest.raises(rrx.RrxError, match="the graph has none"):
        rrx.risk(rrx.Graph.from_ids([0, 1], [0], [1], [1]), 0, "chance")
    with pytest.raises(MemoryLimitError, match="simulating outbreaks"):
        rrx.risk(PAIR, 0, 0.5, memory_gib=1e-6)
