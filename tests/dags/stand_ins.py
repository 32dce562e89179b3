"""How a stand-in for spark-submit or the launcher ends, as lines of a shell script."""

ALL_CLEARED = "echo 'listed: 2025-03-01'"


def behind_a_failed_gate(*listed):
    """Ends as the jobs and the look do when some date is held back."""
    lines = "".join(f"echo 'listed: {day}'; " for day in listed)
    return (
        f'case "$*" in *"--at gates"*) {lines}true;; esac\n'
        'case "$*" in *ReportMain*) touch "$0.report";; esac\n'
        'case "$*" in *--keep-going*|*IngestMain*) exit 0;; esac\n'
        "echo 'error: A quality gate failed'; exit 3"
    )
