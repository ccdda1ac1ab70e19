"""Verdicts on certificates, and on modules that others wrote."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence

from typed_zinc.certify.certificate import Certificate
from typed_zinc.certify.checkers import Answer, Job, Progress, ask, errors_in, shares
from typed_zinc.certify.snapshot import Snapshot
from typed_zinc.certify.verdict import ModuleVerdict, Verdict
from typed_zinc.core.errors import IllTypedError, UsageError
from typed_zinc.core.source import Source, shorten


def verify(
    certificates: Iterable[Certificate | str | os.PathLike[str]], checker: str = "mypy"
) -> list[Verdict]:
    """A verdict on each certificate, or path of a Python module. Raises `UsageError` if a file
    cannot be read, or if the checker is missing, crashes or does not check."""
    if isinstance(certificates, str | os.PathLike | Certificate):  # A list of one is always true.
        raise UsageError("verify requires a list; verify_module takes the path of one module")
    subjects = [c if isinstance(c, Certificate) else Snapshot.of_file(c) for c in certificates]
    return judge(subjects, checker)


def verify_module(path: str | os.PathLike[str], checker: str = "mypy") -> Verdict:
    """Whether the module's `code` is a closed program, with no escape from the type system in it
    or in your own modules that it imports. Nothing is executed."""
    return judge([Snapshot.of_file(path)], checker)[0]


def verify_text(text: str, checker: str = "mypy", *, name: str = "<text>") -> Verdict:
    """`verify_module`, for the text of a module in the current folder."""
    return judge([Snapshot(Source(name, text))], checker)[0]


def judge(
    subjects: Sequence[Certificate | Snapshot], checker: str, progress: Progress | None = None
) -> list[Verdict]:
    certificates = [subject for subject in subjects if isinstance(subject, Certificate)]
    found = errors_in([certificate.text for certificate in certificates], checker, progress)
    emitted = (_verdict(c, checker, errors) for c, errors in zip(certificates, found, strict=True))
    snapshots = [subject for subject in subjects if isinstance(subject, Snapshot)]
    written = _judge_modules(snapshots, checker, progress)
    return [written[s] if isinstance(s, Snapshot) else next(emitted) for s in subjects]


def _verdict(certificate: Certificate, checker: str, found: Mapping[int, str]) -> Verdict:
    errors = []
    for number, message in sorted(found.items(), reverse=True):
        line = certificate.lines.get(number)
        complaint = line.complaint if line else "the checker refuses a declaration of the module"
        error = IllTypedError(complaint, line.span if line else None).within(certificate.name)
        error.notes = (f"{checker}, line {number} of the module: {shorten(message, 400)}",)
        errors.append(error)
    errors.sort(key=lambda error: error.span.start if error.span else 0)
    return Verdict(certificate.name, checker, len(certificate.lines), tuple(errors))


def _judge_modules(
    snapshots: Sequence[Snapshot], checker: str, progress: Progress | None
) -> dict[Snapshot, Verdict]:
    """Escapes are found on mypy's tree, so another checker speaks as well as mypy, not instead."""
    verdicts = {s: _module_verdict(s, checker, s.unreadable) for s in snapshots if s.unreadable}
    readable = [snapshot for snapshot in snapshots if not snapshot.unreadable]
    parts = shares(readable, lambda snapshot: snapshot.size, "mypy")
    groups = [group for part in parts for group in _compatible(part)]
    jobs = [_job(group) for group in groups]
    answers = ask(jobs, "mypy", progress)
    opinions = answers if checker == "mypy" else ask(jobs, checker)
    for group, answer, opinion in zip(groups, answers, opinions, strict=True):
        audits = dict(map(json.loads, answer.audits))
        for snapshot in group:
            type_, findings, trusted = audits[snapshot.root]
            errors = snapshot.errors(findings, trusted, checker)
            second = [] if opinion is answer else _refusals(snapshot, opinion, trusted, checker)
            speaker = "mypy" if errors else checker
            verdicts[snapshot] = _module_verdict(snapshot, speaker, errors or second, type_)
    return dict(verdicts)


def _refusals(
    snapshot: Snapshot, opinion: Answer, trusted: Mapping[str, Sequence[int]], checker: str
) -> list[IllTypedError]:
    return [
        module.error(f"{checker} refuses this line", line, note=f"{checker}: {message}")
        for name, module in snapshot.modules.items()
        for line, message in sorted(opinion.errors[module.file].items())
        if line not in trusted[name]
    ]


def _module_verdict(
    snapshot: Snapshot, checker: str, errors: Iterable[IllTypedError], type_: str = ""
) -> ModuleVerdict:
    verdict = ModuleVerdict(snapshot.name, checker, 0, tuple(errors))
    verdict.type, verdict.warnings = type_, tuple(snapshot.warnings)
    return verdict


def _compatible(snapshots: Iterable[Snapshot]) -> list[list[Snapshot]]:
    """Groups in which no name of a module means two things."""
    groups: list[tuple[dict[str, str | None], list[Snapshot]]] = []
    for snapshot in snapshots:
        meanings = snapshot.meanings.items()
        agreeing = (g for g in groups if all(g[0].get(name, m) == m for name, m in meanings))
        if (group := next(agreeing, None)) is None:
            groups.append(group := ({}, []))
        group[0].update(meanings)
        group[1].append(snapshot)
    return [members for _, members in groups]


def _job(group: Sequence[Snapshot]) -> Job:
    modules = {name: module for snapshot in group for name, module in snapshot.modules.items()}
    return Job(
        {module.file: module.surface.text for module in modules.values()},
        {s.root: {name: m.imports for name, m in s.modules.items()} for s in group},
        {name: [c.line for c in module.surface.silencers] for name, module in modules.items()},
        {name: sorted(module.surface.extensions) for name, module in modules.items()},
    )
