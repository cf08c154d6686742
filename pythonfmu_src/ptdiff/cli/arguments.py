"""Every command's flags."""

import argparse
import math

from ..fmu import KINDS
from ..logs.options import CHOICES
from ..version import __version__

__all__ = ["parser"]


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="ptdiff", description="Derivatives of a measured signal, exact by a deadline Tc."
    )
    root.add_argument("--version", action="version", version=f"ptdiff {__version__}")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    build = command("build", "Build an FMU whose start values are the given parameters.")
    build.add_argument("--kind", choices=KINDS, default="python", help="default: python")
    build.add_argument("--fmi", type=int, choices=(2, 3), default=2, help="default: 2")
    build.add_argument(
        "--platform",
        action="append",
        default=[],
        metavar="NAME",
        help="for --kind native: linux64, aarch64-linux, win64, darwin64 or all; default: this one",
    )
    build.add_argument("--name", help="the model's name and identifier; default: ptdiff")
    _parameters(build)
    build.add_argument("-o", "--output", metavar="FILE.fmu", help="default: under fmus/")

    run = command("run", "Differentiate a log. Without L, --params or --fmu it tunes first.")
    _log(run)
    run.add_argument("--list", action="store_true", help="show how the log is read, and stop")
    _parameters(run)
    _guidance(run)
    run.add_argument(
        "--offline",
        action="store_true",
        help="zero-phase estimates, which use later samples too: no real-time block can give them",
    )
    run.add_argument("--fmu", metavar="FILE.fmu", help="run through this FMU")
    run.add_argument("-o", "--output", metavar="OUT.csv", help="default: standard output")
    _plot(run)

    tune = command("tune", "Choose parameters for a log, keeping those that are given.")
    _log(tune)
    _parameters(tune)
    _guidance(tune)
    tune.add_argument("--max-order", type=int, metavar="N", help="the highest order to choose")
    tune.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="PARAMS",
        help="JSON, or an SSP parameter set if it ends in .ssv; default: standard output",
    )

    design = command("design", "Report what the parameters give.")
    _parameters(design)
    design.add_argument("--step", type=float, help="sample period; default: sample_period")
    _plot(design)

    paper = command("paper", "Run the paper's examples through an FMU.")
    paper.add_argument("--kind", choices=KINDS, default="python", help="default: python")
    paper.add_argument(
        "--method",
        choices=("implicit", "euler"),
        help="euler is the paper's scheme at 1e-7, and the default with --kind native",
    )
    paper.add_argument("-o", "--output", metavar="DIR", default="out/paper", help="for the figures")

    check = command("crosscheck", "Compare the Modelica library with the FMU.")
    check.add_argument("--kind", choices=KINDS, help="default: python, or native with --full")
    check.add_argument("--full", action="store_true", help="take the paper's step of 1e-7")
    source = check.add_mutually_exclusive_group()
    source.add_argument("--recorded", action="store_true", help="use the recordings, not omc")
    source.add_argument("--record", action="store_true", help="replace the recordings; needs omc")
    check.add_argument(
        "--case", action="append", default=[], metavar="NAME", help="only cases that start so"
    )
    check.add_argument("--library", metavar="DIR", help="another copy of PTDiff")
    _set(check, "change a parameter in the FMU alone, to see the check fail")
    _plot(check)
    return root


def _set(command: argparse.ArgumentParser, summary: str) -> None:
    command.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help=summary)


def _parameters(command: argparse.ArgumentParser) -> None:
    _set(command, "a parameter, such as Tc=0.5; repeat for more (ptdiff design lists them)")
    command.add_argument("--params", metavar="FILE", help="a parameter file; --set overrides it")


def _guidance(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("guiding the tuner").add_argument
    add(
        "--reference",
        metavar="COLUMN",
        help="a measured derivative of the order asked for, such as a gyro's; it may have gaps",
    )
    add("--bandwidth", type=float, metavar="HZ", help="what is faster than this is noise")


def _plot(command: argparse.ArgumentParser) -> None:
    command.add_argument("--plot", metavar="OUT.png", help="save a figure (.png, .svg or .pdf)")


def _log(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "file", metavar="FILE", help="a text table, .mat or .xlsx; - for standard input"
    )
    group = command.add_argument_group("reading the log")
    add = group.add_argument
    add(
        "--column",
        action="append",
        default=[],
        metavar="NAME",
        help="the signal, by name or number from 1; run takes several; default: the first",
    )
    add("--time", metavar="NAME", help="the time column; default: found by its name")
    add(
        "--dt",
        type=float,
        metavar="SECONDS",
        help="the sample period; with --time, of a frame or tick",
    )
    add("--time-unit", choices=CHOICES["time_unit"], help="default: what the file shows, or s")
    add("--date-order", choices=CHOICES["date_order"], help="of 1/2/2024; default: detected")
    add("--table", metavar="NAME", help="a table or sheet, by name or number; default: the first")
    add(
        "--missing",
        action="append",
        default=[],
        metavar="VALUE",
        help="the logger's number or word for a missing sample, or none; default: detected",
    )
    wrapping = group.add_mutually_exclusive_group()
    wrapping.add_argument(
        "--unwrap",
        nargs="?",
        const=math.tau,
        type=float,
        metavar="PERIOD",
        help="unwrap by 2 pi, or by a period as in --unwrap 360; default: detected",
    )
    wrapping.add_argument("--no-unwrap", action="store_true", help="leave every jump as it is")
    add("--delimiter", metavar="CHAR", help="one character, tab or space; default: detected")
    add(
        "--decimal",
        choices=CHOICES["decimal"],
        metavar="MARK",
        help="'.' or ','; default: detected",
    )
    add("--encoding", metavar="NAME", help="such as cp1251; default: detected")
    add("--empty-rows", choices=CHOICES["empty_rows"], help="what an empty row means with --dt")
