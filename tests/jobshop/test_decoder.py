import naive
import numpy as np
import pytest

import hpso
from hpso.jobshop.decoder import decode, new_decoder
from hpso.jobshop.shop import INDEX, flatten


@pytest.mark.parametrize("seed", range(60))
def test_decoder_agrees_with_the_definition(seed):
    instance = hpso.load("orb07") if seed == 0 else naive.awkward_shop(seed)
    shop = flatten(instance)
    rank, decoder = np.random.default_rng(seed).permutation(shop.n).astype(INDEX), new_decoder(shop)
    makespan = decode(shop, rank, decoder)
    start, sequences = naive.giffler_thompson(instance, rank)
    schedule = instance._schedule(instance._job[decoder.order])
    assert (list(schedule._start), schedule.objective) == (start, makespan)
    assert list(np.argsort(decoder.slot)) == sum(sequences, [])
