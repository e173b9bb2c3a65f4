"""Test the paper's claims. Writes docs/paper.md."""

from pathlib import Path

from benchmarks import harness
from benchmarks.paper import bias, cross_validation, lasso, ridge_paths, risk


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("cohorts", nargs="*", type=Path, help="data files for the lasso comparison")
    parser.add_argument("--subsamples", type=int, help="of each size and cohort (50; 1 if small)")
    arguments = parser.parse_args()
    harness.silence()
    page, small = harness.Page("paper", arguments), arguments.small
    claims = ridge_paths.study(page)
    for study in (risk.study, bias.study, cross_validation.study):
        claims += study(page, small)
    cohorts = arguments.cohorts
    if not cohorts and (folder := harness.real_file("cohorts")):
        cohorts = sorted(folder.glob("*.tsv"))
    if cohorts:
        claims += lasso.study(page, cohorts, arguments.subsamples or (1 if small else 50), small)
    page.table("claims", claims)


if __name__ == "__main__":
    main()
