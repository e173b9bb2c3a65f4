"""Stability on Dask workers that SLURM starts. Needs the dask extra and dask-jobqueue.

Usage: python examples/slurm/jobqueue.py DATA OUTPUT
"""

import sys

from dask_jobqueue import SLURMCluster

import ragsnet


def main(data: str, output: str) -> None:
    # Add your site's queue, account and network interface here.
    with SLURMCluster(cores=4, processes=4, memory="16GB", walltime="01:00:00") as cluster:
        cluster.scale(jobs=5)
        network = ragsnet.stability(
            data,
            method="direct",
            scheduler=cluster.scheduler_address,
            checkpoint=f"{output}.resamples",
        )
    network.save(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
