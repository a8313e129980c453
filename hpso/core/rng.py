"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood 2014), whose state is one word.

Stored runs replay from their seeds, so the stream must not change with numpy's version.
"""

import hashlib

import numpy as np

from hpso.core.jit import inline, kernel, signed
from hpso.core.result import Array

Rng = Array  # uint64, shape (1,)


def stream(*key: int | str) -> Rng:
    """The generator that belongs to `key`, such as a seed and a lane's number."""
    digest = hashlib.sha256("/".join(map(str, key)).encode()).digest()
    return np.array([int.from_bytes(digest[:8], "little")], np.uint64)


@inline
def _bits(rng: Rng) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    z = rng[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    return float(signed(_bits(rng) >> np.uint64(11)) * 2.0**-53)


@inline
def below(rng: Rng, n: int) -> int:
    """A whole number from 0 to n - 1, for n below 2**31."""
    return (signed(_bits(rng) >> np.uint64(32)) * signed(n)) >> 32


@kernel
def shuffle(rng: Rng, values: Array) -> None:
    """Put `values` in random order."""
    for i in range(len(values) - 1, 0, -1):
        j = below(rng, i + 1)
        values[i], values[j] = values[j], values[i]


@kernel
def _fill(rng: Rng, values: Array) -> None:
    for i in range(len(values)):
        values[i] = uniform(rng)


def uniforms(rng: Rng, *shape: int) -> Array:
    """A new array of numbers in [0, 1)."""
    values = np.empty(shape)
    _fill(rng, values.reshape(-1))
    return values


def integers(rng: Rng, low: int, high: int, *shape: int) -> Array:
    """A new array of whole numbers from `low` to `high`, both included."""
    return (uniforms(rng, *shape) * (high - low + 1)).astype(np.int64) + low
