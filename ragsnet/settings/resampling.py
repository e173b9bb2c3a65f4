"""The choices of resampling."""

from dataclasses import dataclass

from ragsnet.settings.validation import require, require_count, unwrap_numpy

RESAMPLES = 100
SUBSAMPLE = 0.5
MIN_FREQUENCY = 0.5


@dataclass(frozen=True, kw_only=True)
class StabilitySettings:
    """How to resample; `ragsnet.stability` explains the fields."""

    resamples: int = RESAMPLES
    subsample: float = SUBSAMPLE
    min_frequency: float = MIN_FREQUENCY
    shard: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        unwrap_numpy(self)
        require_count("--resamples", self.resamples, 1)
        require(
            0 < self.subsample < 1 or (self.subsample >= 3 and self.subsample % 1 == 0),
            "--subsample must be a share between 0 and 1, or a whole number from 3 up.",
        )
        require(0 <= self.min_frequency <= 1, "--min-frequency must be from 0 to 1.")
        index, count = self.shard or (1, 1)
        require(1 <= index <= count, f"--shard {index}/{count}: shards count from 1 to N.")
        require(count <= self.resamples, f"--shard: {count} shards are more than the resamples.")

    def own_resamples(self) -> range:
        index, count = self.shard or (1, 1)
        return range(index - 1, self.resamples, count)
