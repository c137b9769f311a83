"""Lets a benchmark report what it found."""

from collections.abc import Callable

import pytest

_findings: list[str] = []


@pytest.fixture
def finding() -> Callable[[str], None]:
    """Record a line for the summary at the end."""
    return _findings.append


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    if _findings:
        terminalreporter.section("findings")
        for line in _findings:
            terminalreporter.write_line(line)
