"""Giffler and Thompson's (1960) algorithm: from priorities to an active schedule."""

from typing import NamedTuple

import numpy as np

from hpso.core.jit import inline, kernel
from hpso.core.result import Array
from hpso.jobshop.shop import INDEX, Shop

# A machine's earliest finish and its number share one integer, so that one minimum finds both.
MACHINE_BITS = 17
IDLE = 2**45  # the earliest finish on a machine for which nothing waits


class Decoder(NamedTuple):
    """The decoded schedule (`order`, `slot`), and scratch arrays."""

    order: Array  # (n,) operations as they were dispatched
    slot: Array  # (n,) the machine sequences
    waiting: Array  # (n,) schedulable operations; machine i's are from next_slot[i] up to waiting_end[i]
    release: Array  # (n,) when the job of each becomes free
    next_slot: Array  # (machines,)
    waiting_end: Array  # (machines,)
    free: Array  # (machines,) when the machine becomes free
    earliest: Array  # (machines,) the earliest finish among those waiting, and the machine


def new_decoder(shop: Shop) -> Decoder:
    n, m = shop.n, len(shop.first_slot) - 1
    order, slot, waiting = np.zeros((3, n), INDEX)
    next_slot, waiting_end = np.zeros((2, m), INDEX)
    free, earliest = np.zeros((2, m), np.int64)
    return Decoder(order, slot, waiting, np.zeros(n, np.int64), next_slot, waiting_end, free, earliest)


@inline
def _arrive(shop: Shop, d: Decoder, op: int, time: int) -> None:
    machine = shop.machine[op]
    i = d.waiting_end[machine]
    d.waiting[i], d.release[i] = op, time
    d.waiting_end[machine] = i + 1
    finish = max(time, d.free[machine]) + shop.duration[op]
    d.earliest[machine] = min(d.earliest[machine], finish << MACHINE_BITS | machine)


@inline
def _begin(shop: Shop, d: Decoder) -> None:
    """Step 1."""
    for machine in range(len(d.free)):
        d.next_slot[machine] = d.waiting_end[machine] = shop.first_slot[machine]
        d.free[machine], d.earliest[machine] = 0, IDLE << MACHINE_BITS
    for op in shop.first_op:
        _arrive(shop, d, op, 0)


@inline
def _earliest_finish(d: Decoder) -> tuple[int, np.uint32]:
    """Step 2: f* and its machine, the lowest if there are several."""
    key = IDLE << MACHINE_BITS
    for machine in range(len(d.earliest)):
        key = min(key, d.earliest[machine])
    return key >> MACHINE_BITS, INDEX(key & (2**MACHINE_BITS - 1))


@inline
def _preferred(shop: Shop, d: Decoder, rank: Array, machine: np.uint32, horizon: int) -> np.uint32:
    """Step 3: where in `waiting` the lowest-ranked operation of the conflict set is.

    One of no duration that gives f* does not start before f*, and still belongs to the set.
    """
    choice, lowest = d.next_slot[machine], np.inf
    for i in range(np.uint64(d.next_slot[machine]), np.uint64(d.waiting_end[machine])):
        op = d.waiting[i]
        start = max(d.release[i], d.free[machine])
        key = np.float64(rank[op]) if start + min(shop.duration[op], 1) <= horizon else np.inf
        choice = INDEX(i) if key < lowest else choice
        lowest = min(lowest, key)
    return choice


@inline
def _dispatch(shop: Shop, d: Decoder, machine: np.uint32, choice: np.uint32, step: int) -> int:
    """Step 4: schedule `waiting[choice]`, and return its end."""
    op, here = d.waiting[choice], d.next_slot[machine]
    end = max(d.release[choice], d.free[machine]) + shop.duration[op]
    d.order[step], d.slot[op] = op, here
    d.waiting[choice], d.release[choice] = d.waiting[here], d.release[here]
    d.next_slot[machine], d.free[machine] = here + 1, end
    finish = IDLE
    for i in range(np.uint64(here + 1), np.uint64(d.waiting_end[machine])):
        finish = min(finish, max(d.release[i], end) + shop.duration[d.waiting[i]])
    d.earliest[machine] = finish << MACHINE_BITS | machine
    if shop.job_succ[op] != shop.n:
        _arrive(shop, d, shop.job_succ[op], end)
    return end


@kernel
def decode(shop: Shop, rank: Array, d: Decoder) -> int:
    """Fill `d.order` and `d.slot`, and return the makespan. In a conflict the lowest `rank` wins."""
    _begin(shop, d)
    makespan = 0
    for step in range(shop.n):
        horizon, machine = _earliest_finish(d)
        choice = _preferred(shop, d, rank, machine, horizon)
        makespan = max(makespan, _dispatch(shop, d, machine, choice, step))
    return makespan


@kernel
def shift_left(shop: Shop, slot: Array, d: Decoder, done: Array) -> int:
    """As `decode`, but an operation overtakes the head of its list only if it fits before it.

    So feasible machine sequences become active and no operation is delayed. `done` (n + 1,) is scratch.
    """
    _begin(shop, d)
    for i in range(len(done)):
        done[i] = False
    makespan = 0
    for step in range(shop.n):
        horizon, machine = _earliest_finish(d)
        choice = _preferred(shop, d, slot, machine, horizon)
        ahead = np.int64(slot[d.waiting[choice]]) - 1
        while ahead >= shop.first_slot[machine] and done[ahead]:
            ahead -= 1
        if ahead >= shop.first_slot[machine]:
            for i in range(d.next_slot[machine], d.waiting_end[machine]):
                if max(d.release[i], d.free[machine]) + shop.duration[d.waiting[i]] == horizon:
                    choice = INDEX(i)
        done[slot[d.waiting[choice]]] = True
        makespan = max(makespan, _dispatch(shop, d, machine, choice, step))
    return makespan
