"""A quick estimate of how many invariant curves a field has, which ends a hopeless search early.

Modulo a prime l the power Dˡ is again a derivation, and an invariant curve of D is one of Dˡ too. So the
two are parallel along it, and its polynomial divides Dx·Dˡy − Dy·Dˡx.
"""

from __future__ import annotations

from itertools import islice

from solvers.polynomial.field import Field
from solvers.polynomial.modular import Image, images

FIRST_PRIME = 11
PRIMES = 2  # a curve can lose its leading terms modulo one prime
MAX_DEGREE = 260  # of the polynomial that is factored


def room_for_curves(field: Field, bound: int) -> int | None:
    """The sum of the degrees of the curves of degree at most `bound`, from above. None if it is unknown."""
    found = [
        _room(field, image, bound)
        for image in islice(images(field.ring, (field.p, field.q), FIRST_PRIME), PRIMES)
    ]
    return None if None in found else max(room or 0 for room in found)


def _room(field: Field, image: Image, bound: int) -> int | None:
    if image.prime * field.degree > MAX_DEGREE:
        return None
    flow, rates = image.flow(field), image.context.gens()
    for _ in range(image.prime):
        rates = [flow.derive(rate) for rate in rates]
    tangency = flow.p * rates[1] - flow.q * rates[0]
    if tangency.is_zero():
        return None
    degrees = (int(factor.total_degree()) for factor, _ in tangency.factor()[1])
    # Two conjugate curves may appear as one factor.
    return sum(degree for degree in degrees if degree <= (bound if degree % 2 else 2 * bound))
