"""Whether chains have converged: rank-normalised split R-hat and bulk effective sample size."""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats

HIGHEST_R_HAT = 1.01  # above it, the chains still disagree
LOWEST_ESS = 400  # 100 a chain; with fewer, R-hat itself is too noisy to trust
HIGHEST_DIVERGENT_SHARE = 0.005  # fewer cannot move the 2.5% tail of an interval by much


@dataclass(frozen=True)
class Convergence:
    """The worst R-hat and effective sample size among the population's parameters."""

    r_hat: float
    ess: float
    divergences: int
    draws: int

    @property
    def problems(self) -> list[str]:
        """A phrase for each check that failed."""
        if self.ess == 0:
            return ["a chain did not move"]
        r_hat = np.ceil(1000 * self.r_hat) / 1000  # so that one just over never prints as the limit
        checks = {
            f"R-hat is {r_hat:.3f} (above {HIGHEST_R_HAT})": self.r_hat <= HIGHEST_R_HAT,
            f"the effective sample size is {np.floor(self.ess):.0f} (below {LOWEST_ESS})": (
                self.ess >= LOWEST_ESS
            ),
            f"{self.divergences:,} of {self.draws:,} draws diverged": (
                self.divergences <= HIGHEST_DIVERGENT_SHARE * self.draws
            ),
        }
        return [problem for problem, passed in checks.items() if not passed]

    @property
    def converged(self) -> bool:
        """Whether every check passed."""
        return not self.problems


def r_hat_and_ess(chains: Floats) -> tuple[float, float]:
    """Return R-hat and bulk ESS of one parameter's draws, shaped (chain, draw).

    R-hat is the larger of those for the ranks and for the ranks of distance from the median, so
    that chains that differ only in spread are caught too.
    """
    from numpyro.diagnostics import effective_sample_size, gelman_rubin

    half = chains.shape[1] // 2
    halves = np.concatenate([chains[:, :half], chains[:, -half:]])
    if not np.isfinite(halves).all() or (np.ptp(halves, axis=1) == 0).any():
        return np.inf, 0.0
    bulk, folded = _normal_scores(halves), _normal_scores(np.abs(halves - np.median(halves)))
    return float(max(gelman_rubin(bulk), gelman_rubin(folded))), float(effective_sample_size(bulk))


def _normal_scores(draws: Floats) -> Floats:
    from scipy.stats import norm, rankdata

    return norm.ppf((rankdata(draws).reshape(draws.shape) - 3 / 8) / (draws.size + 1 / 4))
