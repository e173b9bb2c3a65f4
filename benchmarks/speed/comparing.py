"""The time and memory of all of `compare`, beside those of `run`. Writes docs/compare-method.md."""

import tempfile
from pathlib import Path

from benchmarks import harness
from benchmarks.processes import measure_ragsnet

EXAMPLES = harness.ROOT / "example_data"


def main() -> None:
    arguments = harness.parser(__doc__).parse_args()
    if arguments.small:
        data, fewer = EXAMPLES / "leukemia.parquet", ("--most-variable", 20)
    else:
        data, fewer = harness.real_file("leukemia_full.parquet"), ()
    if data is None:
        return
    groups = ("--sample-sheet", EXAMPLES / "leukemia_samples.csv", "--by", "lineage")
    quickly = ("--permutations", 19, "--lambda", 0.1, "--fusion", 1) if arguments.small else ()
    with tempfile.TemporaryDirectory() as name:
        common = (data, *fewer, "-o")
        run = measure_ragsnet(
            "run", *common, Path(name, "run"), "--no-report", repeats=1 if arguments.small else 3
        )
        compare = measure_ragsnet(
            "compare", *common, Path(name, "compare"), *groups, *quickly, repeats=1
        )
    row = {
        "`run --no-report`": run,
        "`compare`, with its report": compare,
        "Ratio of times": f"{compare.seconds / run.seconds:.1f}",
    }
    harness.Page("compare-method", arguments).table("speed", [row])


if __name__ == "__main__":
    main()
