"""The benchmark's results as Markdown tables and as an SVG chart. Ratios are to the first system."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from statistics import geometric_mean


@dataclass
class Measurement:
    seconds: float
    megabytes: float


# For each program and system: a measurement, or why there is none.
Results = dict[str, dict[str, Measurement | str]]
Quantity = Callable[[Measurement], float]

MEAN = "geometric mean"
COLOURS = ["#d55e00", "#e69f00", "#cc79a7", "#8c6d31", "#0072b2", "#56b4e9", "#009e73", "#777777"]


def ratios(results: Results, system: str, base: str, quantity: Quantity) -> dict[str, float]:
    """The ratio for each program that both systems ran, and their mean."""
    found: dict[str, float] = {}
    for program, row in results.items():
        own, other = row[system], row[base]
        if isinstance(own, Measurement) and isinstance(other, Measurement):
            found[program] = quantity(own) / quantity(other)
    return found | ({MEAN: geometric_mean(found.values())} if found else {})


def table(results: Results, systems: list[str], quantity: Quantity, unit: str, digits: int) -> str:
    base = systems[0]
    columns = {system: ratios(results, system, base, quantity) for system in systems[1:]}

    def cell(program: str, system: str) -> str:
        result = results[program][system]
        if isinstance(result, str):
            return result
        if program in columns.get(system, {}):
            return f"{columns[system][program]:.2f}"
        return f"{quantity(result):.{digits}f} {unit}"

    def mean(column: dict[str, float]) -> str:
        partial = f" (of {len(column) - 1})" if len(column) <= len(results) else ""
        return f"**{column[MEAN]:.2f}**{partial}" if column else ""

    rows = [["program", *systems], ["---", *["---:"] * len(systems)]]
    rows += [[program, *(cell(program, system) for system in systems)] for program in results]
    rows.append([f"**{MEAN}**", "", *map(mean, columns.values())])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def tables(results: Results, systems: list[str]) -> str:
    times = table(results, systems, lambda run: run.seconds, "s", 2)
    memory = table(results, systems, lambda run: run.megabytes, "MB", 0)
    return f"Processor time, as a multiple of {systems[0]}'s:\n\n{times}\n\nPeak memory, likewise:\n\n{memory}"


def chart(results: Results, systems: list[str]) -> str:
    """A row for each program, with a dot for each system on a logarithmic scale of time."""
    base, left, right, top, pitch = systems[0], 130, 770, 76, 26
    columns = {system: ratios(results, system, base, lambda run: run.seconds) for system in systems[1:]}
    powers = [math.log2(ratio) for column in columns.values() for ratio in column.values()]
    low, high = math.floor(min([-1.0, *powers])), math.ceil(max([1.0, *powers]))
    rows = [*results, MEAN]
    bottom = top + pitch * len(rows)

    def across(power: float) -> float:
        return round(left + (right - left) * (power - low) / (high - low), 1)

    def text(x: float, y: float, words: str, anchor: str = "start") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'

    parts = ['<rect width="100%" height="100%" fill="white"/>']
    parts.append(text(left, 22, f"Time as a multiple of {base}'s; further left is faster"))
    for index, program in enumerate(rows):
        y = top + pitch * index
        shade = "#e4e4e4" if program == MEAN else ["#f5f5f5", "white"][index % 2]
        parts.append(f'<rect y="{y}" width="100%" height="{pitch}" fill="{shade}"/>')
        parts.append(text(left - 14, y + 17, program, "end"))
    for power in range(low, high + 1):
        parts.append(f'<path d="M{across(power)} {top}V{bottom}" stroke="{"#ccc" if power else "black"}"/>')
        parts.append(text(across(power), bottom + 18, f"{2**power}×" if power >= 0 else f"1/{2**-power}", "middle"))
    for index, (system, column) in reversed(list(enumerate(columns.items()))):
        dot = f'r="{5 if index else 7}" fill="{COLOURS[index]}" stroke="white"'
        parts.append(f'<circle cx="{left + 6 + 82 * index}" cy="48" {dot}/>')
        parts.append(text(left + 17 + 82 * index, 52, system))
        for program, ratio in column.items():
            middle = top + pitch * (rows.index(program) + 0.5)
            parts.append(f'<circle cx="{across(math.log2(ratio))}" cy="{middle}" {dot}/>')
    font = 'font-family="sans-serif" font-size="13"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 {bottom + 30}" {font}>'
    return "\n".join([head, *parts, "</svg>\n"])
