"""Agglomerative clustering with missing attributes (Kaufman & Rousseeuw 1990)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import cdist, squareform

from ..support.arrays import FloatArray, IntArray
from ..support.matrices import matmul


def dissimilarities(attributes: FloatArray, metric: str) -> FloatArray:
    """A square matrix for attributes that are not negative; NaN for two rows that share none.

    The sum over the ng attributes that two rows share is scaled by p / ng, for p in all.
    """
    known = np.isfinite(attributes).astype(float)
    values = np.nan_to_num(attributes)
    power = 1 if metric == "manhattan" else 2
    total = cdist(values, values, "cityblock" if power == 1 else "sqeuclidean")
    # With gaps as zeros, an attribute that only one of two rows has was added in full.
    unmatched = matmul(values**power, (1 - known).T)
    total -= unmatched
    total -= unmatched.T
    shared = matmul(known, known.T)
    shared[shared == 0] = np.nan
    total = np.maximum(total, 0) * (attributes.shape[1] / shared)
    return total if power == 1 else np.sqrt(total)


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """`merges` is scipy's linkage matrix. Ward's method is that of R's `agnes`."""

    dissimilarity: FloatArray
    merges: FloatArray

    @classmethod
    def of(cls, dissimilarity: FloatArray, method: str) -> Hierarchy:
        return cls(dissimilarity, linkage(squareform(dissimilarity, checks=False), method))

    @property
    def heights(self) -> FloatArray:
        return self.merges[:, 2]

    @cached_property
    def leaf_order(self) -> IntArray:
        return leaves_list(self.merges)

    @property
    def agglomerative_coefficient(self) -> float:
        """The mean of 1 - (height of a field's first merge) / (height of the last merge)."""
        fields = len(self.dissimilarity)
        first = self.heights @ (self.merges[:, :2] < fields).sum(axis=1) / fields
        return float(1 - first / self.heights[-1]) if self.heights[-1] else 0.0

    def cut(self, groups: int) -> IntArray:
        """Each field's group, numbered from 0, with exactly so many groups even among ties."""
        fields = len(self.dissimilarity)
        root = np.arange(2 * fields - 1)
        for step in range(fields - groups - 1, -1, -1):
            root[self.merges[step, :2].astype(int)] = root[fields + step]
        return np.unique(root[:fields], return_inverse=True)[1]

    def silhouettes(self, groups: IntArray) -> FloatArray:
        """(b - a) / max(a, b) for each field, and 0 for one that is alone (Rousseeuw 1987)."""
        member = groups[:, None] == np.arange(groups.max() + 1)
        sizes = member.sum(axis=0)
        sums = self.dissimilarity @ member.astype(float)
        own = sums[member] / np.maximum(sizes[groups] - 1, 1)
        nearest = np.where(member, np.inf, sums / sizes).min(axis=1)
        widths = (nearest - own) / np.maximum(np.maximum(own, nearest), 1e-300)
        return np.where(sizes[groups] > 1, widths, 0)
