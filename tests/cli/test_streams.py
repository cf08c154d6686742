"""Closed and full streams, a full disk, and what must not reach a terminal."""

import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import ptdiff
from support import parameter_set

posix = pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs sh and /dev/full")
# Its missing sample and its early end each draw a line on standard error.
RUN = "run log.csv --set L=1 --set Tc=99"
ROWS = 2000


@pytest.fixture(autouse=True)
def log(tmp_path):
    rows = (f"{k / 100},{'nan' if k == 9 else k}\n" for k in range(ROWS))
    (tmp_path / "log.csv").write_text("time,u\n" + "".join(rows))


@pytest.fixture
def shell(tmp_path):
    def run(line, before=""):
        command = ["sh", "-c", f'{before} "$0" -m ptdiff {line}', sys.executable]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)

    return run


@pytest.mark.long
@posix
@pytest.mark.parametrize("errors", ["2>&-", "2>/dev/full"])
def test_without_standard_error_the_csv_is_whole_and_clean(shell, cli, errors):
    expected, done = cli(*RUN.split()), shell(f"{RUN} {errors}")
    assert expected.err and (done.returncode, done.stdout) == (0, expected.out)


@pytest.mark.long
@posix
def test_a_file_is_written_with_every_stream_closed(shell, cli):
    assert shell(f"{RUN} -o out.csv <&- >&- 2>&-").returncode == 0
    assert Path("out.csv").read_text() == cli(*RUN.split()).out


@pytest.mark.long
@posix
@pytest.mark.parametrize(
    ("line", "sentence"),
    [
        (f"{RUN} >&-", "Standard output is closed: name a file with -o."),
        ("export >&-", "Standard output is closed: name a file with -o."),
        ("run - --set L=1 <&-", "Standard input is closed: name a file in place of -."),
        ("run - --set L=1 0>/dev/null", "Standard input: Bad file descriptor."),
        (f"{RUN} >/dev/full", "Standard output: No space left on device."),
        ("--help >/dev/full", "Standard output: No space left on device."),
        (f"{RUN} -o /dev/full", "/dev/full: No space left on device."),
    ],
)
def test_a_stream_that_fails_is_named(shell, line, sentence):
    done = shell(line)
    assert (done.returncode, done.stderr) == (1, f"error: {sentence}\n")


@pytest.mark.long
@posix
def test_a_reader_that_has_left_is_no_error_to_report(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "ptdiff", *RUN.split()]
    done = subprocess.run(command, cwd=tmp_path, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.long
@posix
def test_a_file_with_no_room_is_named_and_the_old_one_kept(shell, tmp_path):
    (tmp_path / "out.csv").write_text("old")
    done = shell(f"{RUN} -o out.csv", before="ulimit -f 8;")
    assert (done.returncode, done.stderr) == (1, "error: out.csv: File too large.\n")
    assert (tmp_path / "out.csv").read_text() == "old" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.long
@posix
def test_a_temporary_folder_with_no_room_is_named(shell, tmp_path):
    (tmp_path / "scratch").mkdir()
    done = shell("build -o a.fmu", before=f'ulimit -f 8; TMPDIR="{tmp_path / "scratch"}"')
    assert done.returncode == 1 and done.stderr.count("\n") == 1
    assert done.stderr.startswith(f"error: {tmp_path / 'scratch'}")


@pytest.mark.long
@pytest.mark.parametrize("flags", ["--list", "--set L=1 --column 2,3 --plot a.svg", "--column x"])
def test_control_characters_in_names_are_not_passed_on(cli, flags):
    rows = "".join(f"{k},{k},nan\n" if k == 5 else f"{k},{k},{k}\n" for k in range(50))
    Path("odd.csv").write_text(f"time,a\x1b[2Jb\x07,c\x9b\u202ed\n{rows}", encoding="utf-8")
    done = cli("run", "odd.csv", *flags.split())
    assert "[2Jb" in done.out + done.err
    assert (done.out + done.err).replace("\n", "").isprintable()
    if "--plot" in flags:
        assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")


def test_nor_are_those_in_arguments(cli, capsys):
    assert cli("run", "a\x1b[2J.csv").err.startswith("error: a\\x1b[2J.csv: ")
    with pytest.raises(SystemExit):
        cli("design", "\x1b[2J" + "x" * 9999)
    said = capsys.readouterr().err
    assert "unrecognized arguments: \\x1b[2J" in said and len(said) < 1000


LONG = "\x1b" + "x" * 200_000
DOCUMENT = {"format": "ptdiff-parameters", "version": 1, "parameters": {}}
BAD_FILES = {
    "value": json.dumps({"L": LONG}),
    "name": json.dumps({LONG: 1}),
    "gains": json.dumps({"k": LONG}),
    "version": json.dumps(DOCUMENT | {"version": LONG}),
    "twice": "{{{0}: 1, {0}: 2}}".format(json.dumps(LONG)),
    "root": f"<{LONG[1:]}/>",
    "unit": parameter_set({"Tc": f"1 {LONG[1:]}"}, {}),
}


@pytest.mark.parametrize("kind", BAD_FILES)
def test_a_long_value_in_a_parameter_file_is_cut(tmp_path, kind):
    (tmp_path / "bad").write_text(BAD_FILES[kind])
    with pytest.raises(ptdiff.ParameterError) as caught:
        ptdiff.load_parameters(tmp_path / "bad")
    assert len(str(caught.value)) < 1000 and str(caught.value).isprintable()


@pytest.mark.parametrize(
    "call",
    [
        lambda: ptdiff.Differentiator().update(0.0, LONG),
        lambda: ptdiff.Differentiator().update(0.0, 10**5000),
        lambda: ptdiff.differentiate(1.0, [LONG]),
        lambda: ptdiff.differentiate(1.0, np.zeros(3), axis=LONG),
    ],
)
def test_a_long_sample_is_cut(call):
    with pytest.raises(ptdiff.SampleError) as caught:
        call()
    assert len(str(caught.value)) < 200
