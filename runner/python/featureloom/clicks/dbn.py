"""The dynamic Bayesian network click model (Chapelle and Zhang, 2009), fitted by expectation-maximisation.

A visitor reads from the top, clicks a result if it attracts them, and stops if it satisfies them. Otherwise
they read on with probability `gamma`. Relevance is attraction times satisfaction.
"""

import numpy as np
from numpy.typing import NDArray

from featureloom.measures.outcomes import Values

PADDING = -1


def fit_relevances(
    shown: NDArray[np.intp], clicked: NDArray[np.bool_], gamma: float, iterations: int
) -> Values:
    """The relevance of each result, by its number in `shown`.

    Both arrays have a row for each rank and a column for each visit. Every visit has a click, and a short
    one ends in `PADDING`. Queries share no result numbers, so any number of them can be fitted at once.
    """
    is_shown = shown != PADDING
    results, visits = shown[is_shown], np.arange(shown.shape[1])
    last_click = len(shown) - 1 - clicked[::-1].argmax(axis=0)
    last_clicked = shown[last_click, visits]
    after_last_click = np.arange(len(shown))[:, None] > last_click

    impressions, clicks = np.bincount(results), np.bincount(results, clicked[is_shown])
    attraction = satisfaction = np.full(len(impressions), 0.5)
    for _ in range(iterations):
        # Padding never attracts, which is the same as the list ending.
        attracts, satisfies = np.where(is_shown, attraction[shown], 0), satisfaction[last_clicked]
        silent = _no_further_click(attracts, gamma)
        likelihood = satisfies + (1 - satisfies) * (1 - gamma + gamma * silent[last_click + 1, visits])
        read = _reached_without_click(attracts, after_last_click, gamma) * gamma * (1 - satisfies)
        attracted = np.where(after_last_click, attracts * (1 - read * silent[:-1] / likelihood), clicked)

        attraction = (1 + np.bincount(results, attracted[is_shown])) / (2 + impressions)
        satisfaction = (1 + np.bincount(last_clicked, satisfies / likelihood, len(clicks))) / (2 + clicks)
    return np.asarray(attraction * satisfaction, dtype=np.float64)


def _no_further_click(attracts: Values, gamma: float) -> Values:
    """For each rank and one past the end: the chance that someone who reads it clicks nothing from there on."""
    silent = np.ones((len(attracts) + 1, attracts.shape[1]))
    for rank in reversed(range(len(attracts))):
        silent[rank] = (1 - attracts[rank]) * (1 - gamma + gamma * silent[rank + 1])
    return silent


def _reached_without_click(attracts: Values, after_last_click: NDArray[np.bool_], gamma: float) -> Values:
    """The chance of skipping down to each rank, for someone who reads on after the last click."""
    reached = np.ones_like(attracts)
    np.cumprod(np.where(after_last_click, gamma * (1 - attracts), 1)[:-1], axis=0, out=reached[1:])
    return reached
