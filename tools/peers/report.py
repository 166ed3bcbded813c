"""A result as a row of the Markdown table, and as a bar for chart.gnuplot."""

from measure import Result
from runs import Run

HEADER = """\
| Case | Simulator | Setting | Self-contact | Accuracy | CPU s per simulated s | Ratio to Sinew |
|---|---|---|---|---|--:|--:|"""


def rounded(value: float) -> str:
    return f"{value:.0f}" if value >= 9.95 else f"{value:#.2g}"


def cost(result: Result, unit: float = 1) -> str:
    return ("" if result.accuracy else "over ") + rounded(result.seconds / unit)


def verdict(result: Result) -> str:
    if result.accuracy is None:
        pace = rounded(result.pace)
        return f"not known: stopped at frame {result.frames}, on pace for {pace} s"
    return (
        "" if result.accuracy.reached else "not accurate: "
    ) + result.accuracy.figures


def row(run: Run, result: Result, sinew: Result) -> str:
    cells = (
        run.case.title(),
        result.simulator,
        ", ".join(f"{key} {value:g}" for key, value in run.setting.items())
        or "as benched",
        "yes" if run.self_contact else "no",
        verdict(result),
        cost(result),
        cost(result, sinew.seconds),
    )
    return f"| {' | '.join(cells)} |"


def bar(run: Run, result: Result) -> str:
    name = result.simulator + (", self-contact" if run.self_contact else "")
    label = cost(result)
    if result.accuracy is None:
        label += f", on pace for {rounded(result.pace)}"
    elif not result.accuracy.reached:
        label += ", not accurate"
    return f'"{name}" {result.seconds} {result.pace} "{label}" {run.peer}'
