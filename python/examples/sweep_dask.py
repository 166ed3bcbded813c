"""The same sweep, spread over processes by Dask. Give it the address of a scheduler to use a cluster instead."""

import sys

import sweep
from dask.distributed import Client

if __name__ == "__main__":
    with Client(sys.argv[1]) if sys.argv[1:] else Client(threads_per_worker=1, dashboard_address=None) as client:
        client.upload_file(sweep.__file__)
        # Each worker has one core, and makes a simulation of its own.
        sweep.report(client.gather(client.map(sweep.sag, sweep.MODULI, threads=1)))
