"""Random weeks on a real scheduler: a green run has its list, a mended cause needs one clear."""

import random
from dataclasses import dataclass
from datetime import date, timedelta

import pytest
from shop import day

DAYS_HELD_BACK = 7


@dataclass(frozen=True)
class Deal:
    """What befalls one day, and what the engineer on call does about it."""

    day: date
    file: str
    is_late: bool
    place_fails: bool
    accepts: bool
    mends_today: bool
    # Of the file of an earlier day: none, or how its day is run again.
    correction: str


def dealt(seed: int, days: int) -> list[Deal]:
    chance = random.Random(seed)
    week: list[Deal] = []
    for number in range(1, days + 1):
        # A file is known to be missing by the next one, which has therefore come early.
        came_early = bool(week) and week[-1].file == "missing"
        file = "sound" if came_early else chance.choice(["sound", "sound", "spoilt", "missing"])
        week.append(
            Deal(
                day(number),
                file,
                is_late=chance.random() < 0.3 and not came_early,
                place_fails=chance.random() < 0.3,
                accepts=chance.random() < 0.4,
                mends_today=chance.random() < 0.6 or number == days,
                correction=chance.choice(["none", "none", "none", "clear", "refresh"]),
            )
        )
    return week


class OnCall:
    """Lives through the days, and knows by its own books how each run must end."""

    def __init__(self, scheduler, shop, seed):
        self.scheduler, self.shop, self.chance = scheduler, shop, random.Random(seed)
        self.runs = {}
        self.red = {}
        self.faulty = {}
        self.place_is_down = False
        self.failures = 0
        self.sent = []

    def live(self, deal):
        print(deal)
        if deal.place_fails and not self.place_is_down:
            self.shop.break_place()
            self.place_is_down = True
        if not deal.is_late:
            self.deliver(deal)
        run = self.runs[deal.day] = self.scheduler.trigger(self.shop.dag, deal.day)
        if deal.is_late:
            run.wait_until_it_waits()
            self.deliver(deal)
        self.check(deal.day, run)
        if deal.mends_today:
            self.mend_files()
            self.mend_place()
        earlier = [each for each in self.runs if each < deal.day]
        if deal.correction != "none" and earlier and not self.red and not self.place_is_down:
            self.correct(self.chance.choice(earlier), deal.correction)

    def deliver(self, deal):
        if deal.file == "sound":
            self.shop.deliver(deal.day)
            return
        self.faulty[deal.day] = deal
        if deal.file == "spoilt":
            self.shop.deliver_spoilt(deal.day)
        else:
            self.shop.deliver(deal.day + timedelta(days=1))

    def mend_files(self):
        for each, deal in self.faulty.items():
            (self.shop.accept if deal.accepts else self.shop.deliver)(each)
        self.faulty.clear()
        self.clear_each("score")

    def mend_place(self):
        if self.place_is_down:
            self.shop.mend_place()
            self.place_is_down = False
        self.clear_each("publish")

    def clear_each(self, task):
        days = [each for each, red in self.red.items() if red == task]
        for each in self.chance.sample(days, len(days)):
            print("Clearing", task, "of", each)
            self.runs[each].clear(task)
            self.check(each, self.runs[each])

    def correct(self, of, how):
        print("Correcting", of)
        self.shop.correct(of)
        run = self.runs[of]
        if how == "refresh":
            run = self.scheduler.trigger(self.shop.dag, date=str(of), refresh=True)
            self.check(of, run)
            for later in (each for each in self.runs if each > of):
                self.shop.assert_list_is_right(later)
        else:
            before = len(run.alerts())
            run.clear_all()
            self.check(of, run)
            (warning,) = run.alerts()[before:]
            assert str(max(self.runs)) in warning.text

    def endings(self, of):
        """The red tasks that the day's run may end with."""
        if any(0 <= (of - each).days < DAYS_HELD_BACK for each in self.faulty):
            return [["score"]]
        if not self.place_is_down:
            return [[]]
        # The run of an earlier day need not ask a place that has got the newest list.
        return [["publish"]] if of >= max(self.shop.lists()) else [["publish"], []]

    def check(self, of, run):
        shop, red = self.shop, run.red()
        assert red in self.endings(of)
        self.red.pop(of, None)
        if red:
            self.red[of] = red[0]
            self.failures += 1
        else:
            shop.assert_list_is_right(of)
            shop.assert_newest_list_is_out()
            if self.sent[-1:] != [shop.published()]:
                self.sent.append(shop.published())
        lists = shop.lists()
        for each in self.runs:
            assert (each in lists) == (self.red.get(each) != "score")
        alerts = self.scheduler.alerts(shop.dag)
        assert sum(alert.kind == "failure" for alert in alerts) == self.failures
        self.scheduler.downstream_runs(shop)
        assert shop.read_downstream() == self.sent


def live_through(scheduler, shop, seed, week, applications):
    scheduler.add_by_hand(shop, applications=applications)
    on_call = OnCall(scheduler, shop, seed)
    for deal in week:
        on_call.live(deal)
    assert [run.end() for run in on_call.runs.values()] == ["success"] * len(week)


def test_two_bad_days(scheduler, shop):
    seed = 34886
    first, second = week = dealt(seed, days=2)
    assert (first.file, first.is_late, first.place_fails) == ("spoilt", True, True)
    assert (second.file, second.correction) == ("missing", "refresh")

    live_through(scheduler, shop, seed, week, "one")


@pytest.mark.long
@pytest.mark.parametrize(("seed", "applications"), [(4, "one"), (6, "one"), (7, "each")])
def test_a_week(scheduler, shop, seed, applications):
    live_through(scheduler, shop, seed, dealt(seed, days=7), applications)
