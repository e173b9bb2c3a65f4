"""The fitted precision matrix, and its file."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ragsnet.annotation import Annotation
from ragsnet.arrays import Floats, ReadOnlyArrays
from ragsnet.errors import DataError
from ragsnet.estimation.estimators import ESTIMATORS
from ragsnet.estimation.scaled import ScaledData
from ragsnet.estimation.spectrum import Spectrum, TargetMatrix
from ragsnet.messages import Remarks, counted, listed
from ragsnet.preparing import SampleTable
from ragsnet.provenance import Provenance
from ragsnet.settings.estimation import EstimateSettings
from ragsnet.system import containers
from ragsnet.system.memory import require_memory
from ragsnet.system.outputs import Destination, open_output
from ragsnet.version import __version__

if TYPE_CHECKING:
    import pandas as pd

    from ragsnet.reading import Data

_STORED_ARRAYS = ("means", "scales", "tried_penalties", "tried_scores")
_STORED_VALUES = (
    "target_name",
    "penalty",
    "cv_score",
    "n_samples",
    "degrees_of_freedom",
    "version",
)


@dataclass(frozen=True)
class Fusion:
    """What makes a fit one group's part of a fused ridge.

    Such a fit is the ridge estimate from the group's own data, with a target that the other groups
    have drawn towards themselves and a penalty of `stiffness` times λ.
    """

    group: str
    penalty: float
    stiffness: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(ReadOnlyArrays):
    """A precision matrix, kept as the factors of the sample covariance, a target and λ.

    Matrices are on the scale of the analysed data, `(values − means) / scales`.
    """

    variable_names: tuple[str, ...]
    means: Floats
    scales: Floats
    sample_covariance: Spectrum
    target: TargetMatrix
    """Of 0 dimensions for a multiple of I, 1 for a diagonal matrix, else 2. One that comes from
    other data may be in factored form, which `numpy.asarray` expands."""
    target_name: str
    penalty: float
    cv_score: float | None
    tried_penalties: Floats
    tried_scores: Floats
    n_samples: int
    degrees_of_freedom: int
    """The samples, less one for the mean and for each column of covariates."""
    settings: EstimateSettings
    provenance: Provenance
    version: str = __version__
    annotation: Annotation = field(default_factory=Annotation)
    fusion: Fusion | None = None
    kurtosis: Floats | None = None
    """Each variable's, which is 3 for Gaussian data. Files of format 1 lack it."""
    samples: SampleTable | None = None
    """What the checks measured of each sample. It is not saved, so that a fit can be shared."""

    @classmethod
    def of(
        cls,
        data: ScaledData,
        target: TargetMatrix,
        target_name: str,
        penalty: float,
        scores: Mapping[float, float],
        settings: EstimateSettings,
        remarks: Remarks,
    ) -> Self:
        dataset, tried = data.dataset, np.array(sorted(scores.items()))
        return cls(
            variable_names=dataset.variable_names,
            means=dataset.values.mean(axis=0),
            scales=data.scales,
            sample_covariance=data.covariance,
            target=target,
            target_name=target_name,
            penalty=penalty,
            cv_score=scores[penalty],
            tried_penalties=tried[:, 0],
            tried_scores=tried[:, 1],
            n_samples=dataset.n_samples,
            degrees_of_freedom=data.degrees_of_freedom,
            settings=settings,
            provenance=dataset.provenance.extended(remarks),
            annotation=dataset.annotation,
            kurtosis=data.kurtosis,
            samples=dataset.samples,
        )

    @property
    def n_variables(self) -> int:
        return len(self.variable_names)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.provenance.warnings

    @property
    def is_dense(self) -> bool:
        """Whether the target calls for p×p matrices."""
        return isinstance(self.target, np.ndarray) and self.target.ndim > 0

    @cached_property
    def spectrum(self) -> Spectrum:
        """The precision matrix in factored form."""
        if self.is_dense:
            require_dense_target(self.n_variables)
        estimator = ESTIMATORS[self.settings.estimator]
        penalty = self.penalty * (self.fusion.stiffness if self.fusion else 1)
        return estimator.precision(self.sample_covariance, self.target, penalty)

    def precision(self) -> "pd.DataFrame":
        return labelled(self._dense(self.spectrum), self.variable_names)

    def covariance(self) -> "pd.DataFrame":
        """The inverse of the precision matrix."""
        return labelled(self._dense(self.spectrum.inverse()), self.variable_names)

    def partial_correlations(self) -> "pd.DataFrame":
        return labelled(to_partial_correlations(self._dense(self.spectrum)), self.variable_names)

    def with_penalty(self, penalty: float) -> Self:
        """The estimate from the same data at another λ. It has no cross-validation score."""
        settings = replace(self.settings, penalty=penalty, penalty_min=None, penalty_max=None)
        return replace(self, penalty=float(penalty), cv_score=None, settings=settings)

    def target_sketch(self) -> Floats:
        """A few numbers that tell this target from another, whatever its size."""
        if isinstance(self.target, Spectrum):
            return self.target.multiply(np.cos(np.arange(self.n_variables)))
        return np.asarray(np.abs(np.atleast_2d(self.target)).sum(axis=0))

    def log_likelihood(self, data: "Data") -> "pd.Series[float]":
        """Each sample's Gaussian log density under the fit; higher is more typical.

        Variables are matched by name. They must be complete, and transformed as the fitted data
        was, but not centred or scaled.
        """
        import pandas as pd

        from ragsnet.reading import as_matrix

        if self.degrees_of_freedom < self.n_samples - 1:
            raise DataError("This fit was adjusted for covariates, so it cannot score new samples.")
        matrix = as_matrix(data)
        names = self.variable_names
        is_unnamed = isinstance(data, np.ndarray) and matrix.n_variables == len(names)
        columns = positions(names, names if is_unnamed else matrix.variable_names, "The new data")
        rows = (matrix.values[:, columns] - self.means) / self.scales
        if not np.isfinite(rows).all():
            raise DataError("The new data has missing or infinite values. Use ragsnet.prepare.")
        constant = np.log(self.spectrum.all_eigenvalues() / (2 * np.pi * self.scales**2)).sum()
        densities = (constant - self.spectrum.quadratic_form(rows)) / 2
        return pd.Series(densities, list(matrix.sample_names), name="log_likelihood")

    def summary(self) -> dict[str, Any]:
        """What `ragsnet info --json` prints. The keys of a selection are present but empty."""
        return {
            "kind": "fit",
            "version": self.version,
            "n_samples": self.n_samples,
            "n_variables": self.n_variables,
            "estimator": self.settings.estimator,
            "target": self.target_name,
            "standardized": self.settings.standardize,
            "lambda": self.penalty,
            "lambda_fixed": self.settings.penalty is not None,
            "cv": self.settings.cv,
            "cv_score": self.cv_score,
            "condition_number": self.spectrum.condition_number(),
            **dict.fromkeys(("method", "kappa", "eta0", "n_edges")),
            **self.provenance.summary(),
            **({"fusion": self.fusion.penalty, "group": self.fusion.group} if self.fusion else {}),
        }

    def save(self, destination: Destination) -> None:
        """Write a `.npz` file, which `ragsnet.load` reads."""
        header = {
            "variable_names": self.variable_names,
            "settings": asdict(self.settings),
            "provenance": asdict(self.provenance),
            "annotation": self.annotation.columns_for(self.variable_names),
            "fusion": asdict(self.fusion) if self.fusion else None,
            **{name: getattr(self, name) for name in _STORED_VALUES},
        }
        arrays = {
            "eigenvectors": self.sample_covariance.vectors,
            "eigenvalues": self.sample_covariance.eigenvalues,
            **_encode_target(self.target),
            **({} if self.kurtosis is None else {"kurtosis": self.kurtosis}),
            **{name: getattr(self, name) for name in _STORED_ARRAYS},
        }
        with open_output(destination) as stream:
            containers.write_arrays(stream, "fit", header, arrays)

    def __repr__(self) -> str:
        return (
            f"<Fit: {self.settings.estimator}, λ = {self.penalty:.4g}, target {self.target_name}, "
            f"{counted(self.n_samples, 'sample')} × {counted(self.n_variables, 'variable')}>"
        )

    def _dense(self, spectrum: Spectrum) -> Floats:
        require_full_matrix(self.n_variables, 1.2)
        return spectrum.dense()


def decode_fit(data: bytes) -> Fit:
    header, arrays = containers.read_arrays(data)
    stored: dict[str, Any] = header | arrays
    fit = Fit(
        variable_names=tuple(header["variable_names"]),
        settings=EstimateSettings(**header["settings"]),
        provenance=Provenance.from_json(header["provenance"]),
        annotation=Annotation.of(header["variable_names"], header.get("annotation", {})),
        sample_covariance=Spectrum.from_eigenpairs(arrays["eigenvectors"], arrays["eigenvalues"]),
        target=_decode_target(arrays, len(header["variable_names"])),
        fusion=Fusion(**header["fusion"]) if header.get("fusion") else None,
        kurtosis=arrays.get("kurtosis"),
        **{name: stored[name] for name in (*_STORED_VALUES, *_STORED_ARRAYS)},
    )
    if arrays["eigenvectors"].shape != (fit.n_variables, len(arrays["eigenvalues"])):
        raise ValueError("its arrays do not match its names")
    return fit


def _encode_target(target: TargetMatrix) -> dict[str, Floats]:
    if not isinstance(target, Spectrum):
        return {"target": target}
    return {
        "target": np.asarray(target.baseline),
        "target_eigenvectors": target.vectors,
        "target_eigenvalues": target.eigenvalues,
        "target_offsets": target.offsets,
    }


def _decode_target(arrays: Mapping[str, Floats], n_variables: int) -> TargetMatrix:
    if "target_offsets" not in arrays:
        return arrays["target"]
    vectors, offsets = arrays["target_eigenvectors"], arrays["target_offsets"]
    if vectors.shape != (n_variables, len(offsets)):
        raise ValueError("its target does not match its names")
    return Spectrum(vectors, arrays["target_eigenvalues"], float(arrays["target"]), offsets)


def to_partial_correlations(precision: Floats) -> Floats:
    """In place, as the matrix may fill much of the memory."""
    scales = 1 / np.sqrt(precision.diagonal())
    for row, scale in zip(precision, scales, strict=True):
        row *= -scale * scales
    np.fill_diagonal(precision, 1)
    return precision


def labelled(matrix: Floats, names: Sequence[str]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(matrix, list(names), list(names), copy=False)


def positions(wanted: Sequence[str], names: Sequence[str], owner: str) -> list[int]:
    """Where each wanted variable stands among the names."""
    position = {name: index for index, name in enumerate(names)}
    if absent := [name for name in wanted if name not in position]:
        raise DataError(f"{owner} lacks {counted(len(absent), 'variable')}: {listed(absent)}.")
    return [position[name] for name in wanted]


def require_full_matrix(n_variables: int, n_copies: float) -> None:
    require_memory(
        8 * n_copies * n_variables**2,
        f"A full matrix of {n_variables:,} variables",
        "Export the edges instead, or fit fewer variables with --most-variable or --include.",
    )


def require_dense_target(n_variables: int) -> None:
    require_memory(
        8 * 8 * n_variables**2,
        f"A target that is no multiple of the identity, for {n_variables:,} variables,",
        "Use the default target on standardised data, or fewer variables (--most-variable).",
    )
