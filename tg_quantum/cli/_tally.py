"""The count of cross-checks that ends a batch."""

from __future__ import annotations

from collections import Counter

from tg_quantum.cli._records import CheckResult, LineResult


def _checks_of(result: LineResult) -> list[CheckResult]:
    return result["cross_check"]["checks"] if "cross_check" in result else []


def has_failed_check(result: LineResult) -> bool:
    return any(check["status"] == "failed" for check in _checks_of(result))


def _by_check(graphs_by_name: Counter[str]) -> str:
    return ", ".join(f"{name} for {count:,} graphs" for name, count in graphs_by_name.items())


class Tally:
    """How the lines of a batch have fared. It says "passed" only if that is true of every line."""

    def __init__(self) -> None:
        self._num_failed = 0
        self._num_refused = 0
        self._num_unchecked = 0
        self._num_confirmed = 0  # Those for which some check passed, and none failed.
        # Of the graphs that were confirmed, how many each check passed, and how many it skipped.
        self._passed: Counter[str] = Counter()
        self._skipped: Counter[str] = Counter()

    def add(self, result: LineResult) -> None:
        checks = _checks_of(result)
        passed = [check["name"] for check in checks if check["status"] == "passed"]
        if has_failed_check(result):
            self._num_failed += 1
        elif "error" in result:
            self._num_refused += 1
        elif not passed:
            self._num_unchecked += 1
        else:
            self._num_confirmed += 1
            self._passed.update(passed)
            self._skipped.update(check["name"] for check in checks if check["status"] == "skipped")

    def __str__(self) -> str:
        if not self._num_confirmed and not self._num_failed:
            return "cross-check: no graph was checked"
        confirmations = _by_check(self._passed)
        if self._skipped:
            confirmations += f"; skipped: {_by_check(self._skipped)}"
        shortfalls = {"failed": self._num_failed, "refused": self._num_refused, "not checked": self._num_unchecked}
        counts = [f"{count:,} {fate}" for fate, count in shortfalls.items() if count]
        if not counts:
            return f"cross-check passed: {confirmations}"
        if self._num_confirmed:
            counts.append(f"{self._num_confirmed:,} confirmed ({confirmations})")
        num_lines = self._num_confirmed + sum(shortfalls.values())
        return f"cross-check of {num_lines:,} lines: {', '.join(counts)}"
