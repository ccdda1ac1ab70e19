"""Ask real OCaml. This script needs `ocamlc`; the tests read what it recorded, and do not."""

import difflib
import json
import re
import shutil
import subprocess
import tempfile
import traceback
from pathlib import Path

import click

from tests.ocaml import corpus, generator, modular
from tests.ocaml.corpus import Outcome


class RejectedError(Exception):
    """What `ocamlc` said about a program that it would not compile."""


class CrashedError(Exception):
    """`ocamlc` gave no verdict. The match compiler of 4.13 fails on a rare random program."""


def ocaml(name, source, stdin=b"", others=None):
    """The outcome of a program's bytecode, and what `ocamlc -i` prints. `others` are its files."""
    with tempfile.TemporaryDirectory() as folder:

        def call(*command):
            done = subprocess.run(command, cwd=folder, input=stdin, capture_output=True, timeout=60)
            return Outcome(done.returncode, done.stdout, done.stderr)

        files = {name: source, **(others or {})}
        for own, text in files.items():
            Path(folder, own).write_bytes(text)
        order = call("ocamldep", "-sort", *files).stdout.split() if others else [name]
        compiled = call("ocamlc", "-w", "-a", "-o", "program", *order)
        if compiled.stderr.startswith(b">> Fatal error"):
            raise CrashedError(compiled.stderr.decode(errors="replace"))
        if compiled.status:
            raise RejectedError(compiled.stderr.decode(errors="replace"))
        signature = call("ocamlc", "-w", "-a", "-i", name).stdout.decode()
        return call("ocamlrun", "program"), signature


def accepted(name, source, stdin=b"", others=None):
    try:
        return ocaml(name, source, stdin, others)
    except RejectedError as error:
        raise click.ClickException(f"OCaml must accept {name}, and said:\n{error}") from None


def program_record(path):
    source, stdin = path.read_bytes(), corpus.stdin_of(path)
    outcome, signature = accepted(path.name, source, stdin, corpus.others_of(path))
    return {
        "checksum": corpus.checksum_of(path),
        "status": outcome.status,
        "stdout": corpus.to_lines(outcome.stdout),
        "stderr": corpus.to_lines(outcome.stderr),
        "signature": signature.splitlines(),
    }


def rejection_record(name, source):
    try:
        ocaml("rejected.ml", source.encode())
    except RejectedError as error:
        line = int(re.search(r"lines? (\d+)", str(error))[1])
        return {"checksum": corpus.checksum(source.encode()), "line": line}
    raise click.ClickException(f"OCaml must reject {name}, and accepted it")


def differences(name, source, stdin=b""):
    """Each way in which typed-zinc departs from OCaml on a program."""
    from tests.ocaml.running import WAYS, observe
    from typed_zinc.core.errors import ZincError
    from typed_zinc.core.source import Source
    from typed_zinc.program import Program

    expected, signature = accepted(name, source, stdin)
    program = Program(Source(name, source.decode(errors="replace"), source), "ml")
    try:
        found = program.check().splitlines()
    except ZincError as error:
        yield f"refused: {error}"
        return
    if found != (lines := signature.strip().splitlines()):
        yield "\n".join(
            ["check:", *difflib.unified_diff(lines, found, "OCaml", "ours", lineterm="")]
        )
    for way in WAYS:
        outcome = observe(way, program, stdin)
        if (outcome.status, outcome.stdout) != (expected.status, expected.stdout):
            yield f"{way}: {outcome}\n  OCaml: {expected}"


def report(programs):
    count = failed = 0
    for name, source, stdin in programs:
        try:
            found = list(differences(name, source, stdin))
        except CrashedError:
            click.echo(f"{name}: left out, since ocamlc itself failed on it")
            continue
        except click.ClickException:
            raise
        except Exception:  # A crash is a finding too, and the search goes on.
            found = [traceback.format_exc(limit=-2)]
        for difference in found:
            click.echo(f"{name}: {difference}")
        count, failed = count + 1, failed + bool(found)
    click.echo(f"{count} programs compared with OCaml, {failed} differ")
    raise SystemExit(1 if failed else 0)


@click.group(help=__doc__)
def main():
    if shutil.which("ocamlc") is None:
        raise click.ClickException("ocamlc is not on the PATH; Debian's ocaml-nox has it")


modules_option = click.option("--modules", is_flag=True, help="With modules, functors and labels.")


def write(path, record):
    path.write_text(json.dumps(record, indent=1) + "\n", encoding="ascii")


@main.command()
@click.option("--all", "everything", is_flag=True, help="Also those that have not changed.")
def record(everything):
    """Record what OCaml makes of the new and the changed test programs and examples."""
    programs = corpus.PROGRAMS + corpus.EXAMPLES
    stale = [path for path in programs if everything or not corpus.is_recorded(path)]
    for path in stale:
        write(corpus.record_of(path), program_record(path))
    for orphan in set(corpus.RECORDS.iterdir()) - set(map(corpus.record_of, programs)):
        orphan.unlink()
    known, rejections = {} if everything else corpus.rejections(), {}
    for name, text in corpus.REJECTED.items():
        is_fresh = name in known and known[name]["checksum"] == corpus.checksum(text.encode())
        rejections[name] = known[name] if is_fresh else rejection_record(name, text)
    write(corpus.REJECTIONS, rejections)
    if everything:
        for name, row in corpus.UNSUPPORTED.items():
            accepted(f"{name}.ml", row.source.encode())
    click.echo(f"{len(stale)} of {len(programs)} programs recorded")


@main.command()
@click.option("--count", default=500, show_default=True, help="How many programs.")
@click.option("--seed", default=0, show_default=True, help="The first program's seed.")
@click.option("--size", default=14, show_default=True, help="How large an expression may grow.")
@modules_option
def fuzz(count, seed, size, modules):
    """Compare random programs with OCaml."""
    seeds, maker = range(seed, seed + count), modular if modules else generator
    report((f"seed{n}.ml", maker.program(n, size=size).encode(), b"") for n in seeds)


@main.command()
@click.argument("seed", type=int)
@click.option("--size", default=14, show_default=True, help="As given to fuzz.")
@modules_option
def show(seed, size, modules):
    """Print the random program of a seed."""
    click.echo((modular if modules else generator).program(seed, size=size), nl=False)


@main.command()
@click.argument("files", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
def compare(files):
    """Compare any programs with OCaml. NAME.stdin, if there is one, is the input of NAME.ml."""
    report((path.name, path.read_bytes(), corpus.stdin_of(path)) for path in files)


if __name__ == "__main__":
    main()
