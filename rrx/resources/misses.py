"""The chance of missing a path that all randomised tests of one problem may take together."""

import math

# Half of the 2**-50 that an answer promises. The rest is for `parts`, which cannot share a budget.
MOST_MISS_PROBABILITY = 2.0**-51


class MissBudget:
    """Each test takes a share of what is left, so no number of tests can overdraw it."""

    def __init__(self) -> None:
        self._left, self._tests = MOST_MISS_PROBABILITY, 0

    def spend(self, answers: int, miss: float, share: float) -> tuple[int, float]:
        """Pays for one test, before its outcome is known.

        Args:
            answers: How many answers a false zero in the test could make wrong.
            miss: The chance that one evaluation gives a true candidate a zero.
            share: The most that the test may take of what is left, below 1.

        Returns:
            The evaluations that a candidate must fail, and the chance of a miss after them.
        """
        self._tests += 1
        # Held back, so that the trials grow only with the logarithm of the number of tests.
        reserve = MOST_MISS_PROBABILITY / (4 * self._tests)
        trials = trials_for(answers, miss, share * (self._left - reserve))
        risk = answers * miss**trials
        self._left -= risk
        return trials, risk


def trials_for(answers: int, miss: float, risk: float) -> int:
    """The fewest evaluations, each missing with chance `miss`, that keep all answers in `risk`."""
    return max(1, math.ceil(math.log(risk / answers, miss)))
