"""Write docs/findings.md from the findings that the code defines."""

from pathlib import Path

from cis2gtfs.findings import Code

PAGE = Path(__file__).resolve().parent.parent / "docs" / "findings.md"
_HEAD = """\
# Findings

Whatever a conversion drops, repairs or guesses is counted under one of these codes, in the terminal
and in the [report](report.md). `--strict` refuses to publish when a code marked *strict* occurs.

<!-- Generated from cis2gtfs/findings.py by scripts/findings_page.py. -->

| Code | Severity | Meaning | Remedy |
|---|---|---|---|
"""


def page() -> str:
    return _HEAD + "".join(
        f"| `{code.slug}` | {code.severity}{', strict' * code.strict} "
        f"| {code.meaning} | {code.remedy} |\n"
        for code in Code
    )


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
