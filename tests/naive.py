"""Slow twins of the kernels, written straight from the definitions, and small random instances."""

import itertools

import numpy as np

from hpso.core.rng import below, uniform
from hpso.jobshop.instance import JobShop


def awkward_shop(seed, most_jobs=6, most_operations=6):
    """Jobs of different lengths that revisit machines, with zero durations and idle machines."""
    rng = np.random.default_rng(seed)
    machines = int(rng.integers(1, 5))
    durations = [0, 0, 1, 2, 3, 5, 8] if seed % 2 else range(1, 20)
    jobs = [
        [(rng.integers(machines), rng.choice(durations)) for _ in range(rng.integers(1, most_operations + 1))]
        for _ in range(rng.integers(1, most_jobs + 1))
    ]
    return JobShop(jobs, machines=machines + seed % 3)


def giffler_thompson(shop, rank, keep_order=False):
    """Start times by operation, and each machine's sequence."""
    machine, duration, job = shop._machine, shop._duration, shop._job
    start, sequences = {}, [[] for _ in range(shop.n_machines)]
    schedulable = list(shop._first[:-1])

    def earliest(op):
        before = sequences[machine[op]][-1:] + ([op - 1] if op not in shop._first else [])
        return max([start[other] + duration[other] for other in before], default=0)

    while schedulable:
        finish, where = min((earliest(op) + duration[op], machine[op]) for op in schedulable)
        here = [op for op in schedulable if machine[op] == where]
        soonest = [op for op in here if earliest(op) + duration[op] == finish]
        chosen = min([op for op in here if earliest(op) < finish] + soonest, key=rank.__getitem__)
        pending = [op for op in range(len(job)) if machine[op] == where and op not in start]
        if keep_order and chosen != min(pending, key=rank.__getitem__):
            chosen = min(soonest, key=rank.__getitem__)
        start[chosen] = earliest(chosen)
        sequences[where].append(chosen)
        schedulable.remove(chosen)
        if chosen + 1 not in shop._first:
            schedulable.append(chosen + 1)
    return [start[op] for op in range(len(job))], sequences


def longest_paths(shop, sequences):
    """Ends and tails by operation, by relaxing every arc until nothing changes. None for a cycle."""
    n, duration = shop.n_operations, shop._duration
    arcs = [(op, op + 1) for op in range(n - 1) if shop._job[op] == shop._job[op + 1]]
    arcs += [pair for sequence in sequences for pair in itertools.pairwise(sequence)]
    end, tail, depth = list(duration), list(duration), [0] * n
    for _ in range(n + 1):
        before = (end[:], tail[:], depth[:])
        for a, b in arcs:
            end[b], tail[a] = max(end[b], end[a] + duration[b]), max(tail[a], tail[b] + duration[a])
            depth[b] = max(depth[b], depth[a] + 1)
        if before == (end, tail, depth):
            return end, tail
    return None


def sequences_of(shop, order):
    return [[int(op) for op in order if shop._machine[op] == m] for m in range(shop.n_machines)]


def best_makespan(shop):
    """By trying every sequence on every machine."""
    lists = sequences_of(shop, range(shop.n_operations))
    paths = (longest_paths(shop, choice) for choice in itertools.product(*map(itertools.permutations, lists)))
    return min(max(found[0]) for found in paths if found)


def _critical_path(shop, sequences, end, rng):
    lasts = [op for op in shop._first[1:] - 1 if end[op] == max(end)]
    path = [lasts[0]]
    for ties, op in enumerate(lasts[1:], 2):
        path = [op] if below(rng, ties) == 0 else path
    while end[path[0]] > shop._duration[path[0]]:
        op, sequence = path[0], sequences[shop._machine[path[0]]]
        preds = [op - 1] * (op not in shop._first) + sequence[: sequence.index(op)][-1:]
        tight = [pred for pred in preds if end[pred] == end[op] - shop._duration[op]]
        path.insert(0, tight[below(rng, 2) if len(tight) == 2 else 0])
    return path


def tabu_search(shop, sequences, rng, aspiration, path_ends, length=8, patience=100):
    """Nowicki and Smutnicki's search on a classical shop: its best makespan and sequences, and its moves."""
    best, tabu, stalled, moves = (max(longest_paths(shop, sequences)[0]), sequences), [], 0, 0
    while stalled < patience:
        path = _critical_path(shop, sequences, longest_paths(shop, sequences)[0], rng)
        blocks = [list(block) for _, block in itertools.groupby(path, shop._machine.__getitem__)]
        pairs = [
            pair
            for b, block in enumerate(blocks)
            for pair in [block[:2]] * (b > 0) + [block[-2:]] * (b < len(blocks) - 1)
            if len(block) > 1 and (path_ends or not {path[0], path[-1]} & set(pair))
        ]
        options = []
        for u, v in pairs:
            swapped = [[{u: v, v: u}.get(op, op) for op in sequence] for sequence in sequences]
            end, tail = longest_paths(shop, swapped)
            value = max(end[op] + tail[op] - shop._duration[op] for op in (u, v))
            since = [i for i, pair in enumerate(tabu) if pair == {u, v}]
            forbidden = bool(since) and not (aspiration and value < best[0])
            options.append(((forbidden, since[-1] if forbidden else value), {u, v}, swapped, max(end)))
        if not options:
            break
        _, pair, sequences, makespan = min(options, key=lambda option: option[0])
        tabu, moves, stalled = [*tabu, pair][-length:], moves + 1, stalled + 1
        if makespan < best[0]:
            best, stalled = (makespan, sequences), 0
    return *best, moves


def move_preference_lists(lists, fixed, pbest, gbest, p, rng):
    """Sha and Hsu's Figs. 2 and 4, on a list per machine."""
    for op in range(len(fixed)):
        if uniform(rng) >= p.w:
            fixed[op] = 0
    for x, personal, common in zip(lists, pbest, gbest):
        begin = below(rng, len(x))
        for here in [*range(begin, len(x)), *range(begin)]:
            rand = uniform(rng)
            if rand < p.c1 + p.c2:
                there = (personal if rand < p.c1 else common).index(x[here])
                first, second = x[here], x[there]
                if not fixed[first] and not fixed[second] and first != second:
                    x[here], x[there], fixed[first] = second, first, 1
    x = lists[below(rng, len(lists))]
    a, b = below(rng, len(x)), below(rng, len(x))
    x[a], x[b] = x[b], x[a]
    fixed[x[a]] = fixed[x[b]] = 1
