"""Summaries and convergence checks of Markov chains, given as arrays of chains by draws."""

from __future__ import annotations

import numpy as np

from ...support.arrays import FloatArray


def effective_size(chains: FloatArray) -> float:
    """By Geyer's (1992) initial positive sequence, with the variance between chains counted."""
    count, draws = chains.shape
    spectrum = np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * draws)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2)[:, :draws].mean(axis=0) / draws
    total = covariance[0] + (chains.mean(axis=1).var(ddof=1) if count > 1 else 0)
    if total <= 1e-300:
        return 1.0
    correlation = 1 - (covariance[0] - covariance) / total
    pairs = correlation[: draws // 2 * 2].reshape(-1, 2).sum(axis=1)
    kept = np.minimum.accumulate(pairs[: np.argmax(np.append(pairs, -1) < 0)])
    return float(count * draws / max(2 * kept.sum() - 1, 1))


def gelman_rubin(chains: FloatArray) -> float:
    """The potential scale reduction, with each chain split in two; near 1 at convergence."""
    halves = chains[:, : chains.shape[1] // 2 * 2].reshape(2 * len(chains), -1)
    within = max(halves.var(axis=1, ddof=1).mean(), 1e-12)
    draws = halves.shape[1]
    return float(np.sqrt((draws - 1) / draws + halves.mean(axis=1).var(ddof=1) / within))


def geweke(chains: FloatArray) -> float:
    """Z for the mean of the first tenth against that of the last half."""
    parts = chains[:, : chains.shape[1] // 10], chains[:, chains.shape[1] // 2 :]
    variance = sum(part.var() / effective_size(part) for part in parts)
    return float((parts[0].mean() - parts[1].mean()) / np.sqrt(max(variance, 1e-12)))


def highest_density(chains: FloatArray, level: float = 0.95) -> tuple[float, float]:
    """The shortest interval that holds `level` of the draws."""
    draws = np.sort(chains, axis=None)
    span = int(level * len(draws))
    first = int(np.argmin(draws[span:] - draws[:-span]))
    return float(draws[first]), float(draws[first + span])


def summary(chains: FloatArray) -> dict[str, float]:
    low, high = highest_density(chains)
    return {
        "mean": float(chains.mean()),
        "sd": float(chains.std(ddof=1)),
        "hpd_low": low,
        "hpd_high": high,
        "ess": effective_size(chains),
        "gelman_rubin": gelman_rubin(chains),
        "geweke": geweke(chains),
    }
