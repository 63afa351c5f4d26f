"""What a check of an installation found, and the report that lists it."""

from dataclasses import dataclass

from supercab_py.language import tr


@dataclass(frozen=True)
class Finding:
    """One check, in the user's language. A failed one says how to mend it."""

    subject: str
    ok: bool
    detail: str
    remedy: str = ""


@dataclass(frozen=True)
class Report:
    findings: tuple[Finding, ...]

    @property
    def ok(self) -> bool:
        return all(finding.ok for finding in self.findings)

    def as_text(self) -> str:
        marks = {True: tr("ok"), False: tr("PROBLEM")}
        width = max(map(len, marks.values()))
        lines = []
        for finding in self.findings:
            subject = tr("{place}: {reason}", place=finding.subject, reason=finding.detail)
            lines.append(f"{marks[finding.ok]:{width}}  {subject}")
            if finding.remedy:
                lines.append(f"{'':{width}}  -> {finding.remedy}")
        summary = tr(
            "Checks: {total}. Problems: {failed}.",
            total=len(self.findings),
            failed=sum(not finding.ok for finding in self.findings),
        )
        return "\n".join([*lines, "", summary])
