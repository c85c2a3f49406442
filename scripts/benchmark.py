#!/usr/bin/env python3
"""Times each CPS style beside the other Schemes that are installed, and checks every answer.

A program is NAME.scm. Its input is NAME.large.in and its answer NAME.large.out, or else NAME.in and NAME.out.
Everything is built first. Then the systems take turns at each program, and the best processor time of each counts.
The table, in Markdown, goes to standard output.
"""

import argparse
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from benchmark_report import Measurement, Results, chart, tables

SCRIPTS = Path(__file__).resolve().parent
STYLES = ["selective", "one-pass", "brack", "plotkin"]
BACKENDS = ["cake", "polyml", "embedded"]

Command = list[str]


class Failed(Exception):
    """A program did not build, or did not give its answer. The first argument goes in the table."""


@dataclass
class Peer:
    """Another Scheme. `compile` and `run` are its arguments, in a directory that holds program.scm."""

    executables: list[str]
    compile: Command
    run: Callable[[str], Command]
    # The files of peers/ that stand in for the program's import, if the peer lacks R7RS's libraries.
    shims: list[str]
    # Whether the program must be a body, to be allowed to redefine what the shims import.
    needs_let: bool = False


def native(_executable: str) -> Command:
    return ["./program"]


PEERS: dict[str, Peer] = {
    "chez": Peer(
        ["chezscheme", "chez", "scheme"],
        ["--optimize-level", "2", "--script", str(SCRIPTS / "peers" / "chez-compile.scm")],
        lambda chez: [chez, "--program", "program.so"],
        ["chez.scm", "r6rs-records.scm", "r7rs.scm"],
        needs_let=True,
    ),
    "petite": Peer(
        ["petite"],
        ["--version"],
        lambda petite: [petite, "--script", "program.scm"],
        ["chez.scm", "r6rs-records.scm", "r7rs.scm"],
    ),
    "gambit": Peer(["gsc", "gambitc"], ["-exe", "-o", "program", "program.scm"], native, ["gambit.scm", "r7rs.scm"]),
    "chicken": Peer(["csc", "chicken-csc"], ["-O3", "program.scm"], native, ["chicken.scm", "r7rs.scm"]),
    "guile": Peer(
        ["guile", "guile-3.0"],
        ["--r7rs", "-c", '(compile-file "program.scm" #:output-file "program.go")'],
        lambda guile: [guile, "--r7rs", "-c", '(load-compiled "program.go")'],
        [],
    ),
    "racket": Peer(
        ["racket"],
        ["-l-", "raco", "make", "program.scm"],
        lambda racket: [racket, "program.scm"],
        ["racket.scm", "r6rs-records.scm", "r7rs.scm"],
        needs_let=True,
    ),
}


def find(executables: list[str]) -> str | None:
    return next(filter(None, map(shutil.which, executables)), None)


def adapt(source: str, peer: Peer, in_let: bool) -> str:
    """The program as the peer can take it."""
    if not peer.shims:
        return source
    body = re.sub(r"^\(import(\s*\([^()]*\))*\s*\)", "", source, flags=re.MULTILINE)
    shims = "".join((SCRIPTS / "peers" / name).read_text() for name in peer.shims)
    return f"{shims}(let ()\n{body}\n)\n" if in_let else shims + body


def execute(command: Command, directory: Path, stdin: Path, timeout: float) -> str:
    """Runs a command that must succeed, and gives its output."""
    with stdin.open() as source:
        with subprocess.Popen(
            command,
            cwd=directory,
            stdin=source,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            start_new_session=True,
        ) as child:
            try:
                output, errors = child.communicate(timeout=timeout)
            except (subprocess.TimeoutExpired, KeyboardInterrupt) as cause:
                os.killpg(child.pid, signal.SIGTERM)
                if isinstance(cause, KeyboardInterrupt):
                    raise
                raise Failed("timed out", f"after {timeout} s") from cause
    if child.returncode != 0:
        raise Failed("failed", f"{command[0]} gave status {child.returncode}: {(errors or output)[-500:]}")
    return output


def build(system: str, program: Path, directory: Path, options: argparse.Namespace) -> Command:
    """Compiles a program in `directory`, and gives the command that runs it there."""
    if system not in PEERS:
        style, backend = system.split(" on ")
        flags = [str(program), "--cps", style, *options.build_options.split()]
        if backend == "embedded":
            return [options.compiler, "run", *flags]
        command = [options.compiler, "build", *flags, "-o", "program", "--backend", backend]
        execute(command, directory, Path(os.devnull), 1800)
        return ["./program"]
    peer = PEERS[system]
    executable = find(peer.executables) or system

    def compile_as(in_let: bool) -> None:
        (directory / "program.scm").write_text(adapt(program.read_text(), peer, in_let))
        execute([executable, *peer.compile], directory, Path(os.devnull), 1800)

    try:
        compile_as(peer.needs_let)
    except Failed:
        if not peer.needs_let:
            raise
        # A body cannot have definitions after expressions, as a program can.
        compile_as(False)
    return peer.run(executable)


def companion(program: Path, extension: str, options: argparse.Namespace) -> Path:
    large = not options.small and program.with_suffix(".large.in").exists()
    return program.with_suffix((".large" if large else "") + extension)


def measure(command: Command, program: Path, directory: Path, options: argparse.Namespace) -> Measurement:
    stdin, answer = companion(program, ".in", options), companion(program, ".out", options)
    stdin = stdin if stdin.exists() else Path(os.devnull)
    if not options.expect and not answer.exists():
        raise Failed("no answer", f"give {answer.name}, or --expect")
    # A child of this script would start with the script's own memory counted as its peak.
    output = execute([str(options.meter), "usage", *command], directory, stdin, options.timeout)
    if not (re.search(options.expect, output) if options.expect else output == answer.read_text()):
        raise Failed("wrong answer", output[:500])
    seconds, kilobytes = (directory / "usage").read_text().split()
    return Measurement(float(seconds), int(kilobytes) / 1024)


def measure_all(systems: list[str], root: Path, options: argparse.Namespace) -> Results:
    results: Results = {program.stem: {} for program in options.programs}

    def give_up(program: Path, system: str, failure: Failed) -> None:
        results[program.stem][system] = failure.args[0]
        print(f"{program.stem}, {system}: {': '.join(failure.args)}", file=sys.stderr)

    def prepare(program: Path, system: str) -> Command:
        (root / program.stem / system).mkdir(parents=True)
        try:
            return build(system, program, root / program.stem / system, options)
        except Failed as failure:
            give_up(program, system, failure)
            return []

    with ThreadPoolExecutor(options.jobs) as pool:
        builds = {(each, system): pool.submit(prepare, each, system) for each in options.programs for system in systems}
    for program in options.programs:
        print(f"timing {program.stem}", file=sys.stderr, flush=True)
        row = results[program.stem]
        for system in systems * options.runs:
            best = row.get(system)
            if isinstance(best, str):
                continue
            try:
                run = measure(builds[program, system].result(), program, root / program.stem / system, options)
                row[system] = run if best is None or run.seconds < best.seconds else best
            except Failed as failure:
                give_up(program, system, failure)
    return results


def names(choices: list[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        items = [item for item in text.split(",") if item]
        if not set(items) <= set(choices):
            raise argparse.ArgumentTypeError(f"choose from {', '.join(choices)}")
        return items

    return parse


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("programs", nargs="*", metavar="NAME", help="the programs to run (default: all)")
    add("--directory", type=Path, default=SCRIPTS.parent / "examples" / "benchmarks", help="where the programs are")
    add("--styles", type=names(STYLES), default=STYLES, help="with commas (default: all)")
    add("--peers", type=names(list(PEERS)), default=list(PEERS), help="with commas; ratios are to the first found")
    add("--backend", type=names(BACKENDS), default=["cake"], help="with commas (default: cake)")
    add("--jobs", type=int, default=1, help="builds at a time; runs are always one at a time (default: 1)")
    add("--build-options", default="", metavar="TEXT", help="more options for `build`: --build-options='--heap 64'")
    add("--compiler", default=find([str(SCRIPTS.parent / "target/release/brack-to-cake"), "brack-to-cake"]))
    add("--runs", type=int, default=3, help="runs of each program (default: 3)")
    add("--timeout", type=float, default=120, help="seconds for each run (default: 120)")
    add("--small", action="store_true", help="use the small inputs, to try the set-up")
    add("--expect", metavar="REGEX", help="for programs that check themselves: what a right output contains")
    add("--chart", type=Path, metavar="FILE", help="draw the times as SVG")
    options = parser.parse_args()
    compiler = options.compiler and shutil.which(options.compiler)
    if not compiler:
        parser.error("cannot find brack-to-cake: run `cargo build --release`, or give --compiler")
    options.compiler = os.path.abspath(compiler)
    directory = options.directory.resolve()
    options.programs = [directory / f"{name}.scm" for name in options.programs] or sorted(directory.glob("*.scm"))
    if not options.programs or not all(program.is_file() for program in options.programs):
        parser.error(f"no such programs in {directory}")
    if options.runs < 1 or options.jobs < 1:
        parser.error("--runs and --jobs must be at least 1")
    return options


def main() -> int:
    options = parse_options()
    peers = [name for name in options.peers if find(PEERS[name].executables)]
    for name in options.peers:
        if name not in peers:
            print(f"not run: {name} is not installed", file=sys.stderr)
    ours = [f"{style} on {backend}" for backend in options.backend for style in options.styles]
    systems: list[str] = peers[:1] + ours + peers[1:]
    if not systems:
        sys.exit("nothing to run")
    with tempfile.TemporaryDirectory() as name:
        options.meter = Path(name) / "meter.exe"
        subprocess.run(["cc", "-O", "-o", options.meter, SCRIPTS / "meter.c"], check=True)
        results = measure_all(systems, Path(name), options)
    print(tables(results, systems))
    if options.chart:
        options.chart.write_text(chart(results, systems))
    faults = [row[system] for row in results.values() for system in ours if isinstance(row[system], str)]
    return int(any(fault != "timed out" for fault in faults))


if __name__ == "__main__":
    sys.exit(main())
