"""People and votes as whole numbers, so that no sum, win or bound depends on rounding."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from gerry.model.graph import read_only

LARGEST_TOTAL = 10**14  # leaves room in an int64 for the denominator of a share
FINEST_SHARE = 10**4  # the largest such denominator


@dataclass(frozen=True, eq=False)
class Amounts:
    """`whole` counts in steps of 10 ** -digits."""

    whole: np.ndarray
    digits: int = 0

    @classmethod
    def of(cls, values: np.ndarray) -> "Amounts":
        """With as many decimals as the values have, up to 14 significant digits of their total.

        >>> Amounts.of(np.array([0.1, 0.25])).whole.tolist()
        [10, 25]
        """
        values = np.asarray(values, dtype=np.float64)
        total = max(values.sum(), 1e-200)  # 0 has no logarithm
        most_digits = int(np.floor(np.log10(LARGEST_TOTAL) - np.log10(total)))  # negative for a huge total
        for digits in range(min(0, most_digits), most_digits + 1):
            scaled = values * 10.0**digits
            if np.allclose(scaled, scaled.round(), rtol=1e-15, atol=0):  # whole, but for the floats' own error
                break
        return cls(read_only(scaled.round().astype(np.int64)), digits)

    def real(self, whole: int) -> float:
        """A sum of `whole`, in people or votes. It is an int if they all were."""
        return whole / 10**self.digits if self.digits > 0 else whole * 10**-self.digits


def by_district(labels: np.ndarray, values: np.ndarray, districts: int = 0) -> np.ndarray:
    """The sum of `values` for each label. It is exact, where `np.bincount` would go through floats."""
    sums = np.zeros(max(districts, int(labels.max(initial=-1)) + 1), dtype=np.int64)
    np.add.at(sums, labels, values)
    return sums


def as_fraction(share: float) -> Fraction:
    """The simple fraction that a share stands for: 11/20 for 0.55, and 2/3 for 2 / 3."""
    return Fraction(share).limit_denominator(FINEST_SHARE)
