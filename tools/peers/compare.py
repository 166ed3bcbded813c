"""Prints the table and writes the chart's data. Usage: compare.py SINEW [PEER...]"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import report
from cases import CASES, beam_accuracy, drape_accuracy
from measure import Result, measure
from runs import RUNS, Run


def bench_sinew(program: str) -> dict[str, Result]:
    version = subprocess.check_output([program, "--version"], text=True).strip()
    command = [program, "bench", *CASES, "--threads", "1", "--json"]
    figures = {
        case["name"]: case for case in json.loads(subprocess.check_output(command))
    }
    beam, drape = figures["beam"], figures["drape"]
    accuracies = {
        "beam": beam_accuracy(beam["mean_sag"], beam["swing"]),
        "drape": drape_accuracy(drape["largest_stretch"]),
    }
    return {
        case: Result(
            f"Sinew {version}", figures[case]["cpu_seconds_per_second"], accuracy
        )
        for case, accuracy in accuracies.items()
    }


def results(case: str, sinew: Result, peers: list[str]) -> Iterator[tuple[Run, Result]]:
    yield Run(case, "sinew", {}, self_contact=case == "drape"), sinew
    for run in RUNS:
        if run.case != case or run.peer not in peers:
            continue
        # Peers keep global state, print, and may crash, so each run has its own process.
        with ProcessPoolExecutor(1, initializer=os.dup2, initargs=(2, 1)) as process:
            future = process.submit(measure, run)
        if error := future.exception():
            print(f"Skipping the {case} in {run.peer}: {error!r}", file=sys.stderr)
        else:
            yield run, future.result()


def main(program: str, *peers: str) -> None:
    sinew = bench_sinew(program)
    print(report.HEADER, flush=True)
    for case in CASES:
        bars = []
        for run, result in results(case, sinew[case], list(peers)):
            print(report.row(run, result, sinew[case]), flush=True)
            bars.append(report.bar(run, result))
        Path(f"build-peers/{case}.txt").write_text("\n".join(bars) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
