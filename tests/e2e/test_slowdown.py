"""The limit that 'tests/run bench --against' sets on each row."""

import figures
import pytest
from processes import Run


@pytest.mark.parametrize(("seconds", "reached"), [(12.9, True), (13.1, False)])
def test_a_row_may_take_three_tenths_longer_than_in_the_other_checkout(seconds, reached, capsys):
    figures.alone("A day", [Run(seconds, 0, against=Run(10, 0))])

    assert list(figures.compare_checkouts("release")) == [reached]
    assert ("Missed: A day: the ratio is 1.31" in capsys.readouterr().err) != reached
