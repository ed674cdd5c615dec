"""The expected spans are listed by brute force."""

import random

import pytest

from tg_quantum.gf2._basis import add_to_basis, extended, reduced


def span_of(vectors):
    span = {0}
    for vector in vectors:
        span |= {member ^ vector for member in span}
    return span


@pytest.mark.parametrize("mask", [0b1111111, 0b0101101, 0])
@pytest.mark.parametrize("seed", range(5))
def test_a_basis_grows_exactly_when_the_span_within_the_mask_does(seed, mask):
    rng = random.Random(seed)
    basis, added = {}, []
    for vector in (rng.randrange(128) for _ in range(12)):
        span = span_of(added)
        is_new = vector & mask not in {member & mask for member in span}
        remainder = reduced(basis, vector, mask)
        assert remainder ^ vector in span
        assert bool(remainder & mask) == is_new
        assert add_to_basis(basis, vector, mask) == is_new
        if is_new:
            added.append(vector)
    assert span_of(basis.values()) == span_of(added)


def test_an_extended_basis_begins_with_the_old_one_and_leaves_it_alone():
    old = extended({}, [0b110, 0b110, 0])
    new = extended(old, [0b101, 0b011, 1 << 100])
    assert list(old.values()) == [0b110]
    assert list(new.values()) == [0b110, 0b011, 1 << 100]
