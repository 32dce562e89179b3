"""The engineer on call, on a real scheduler: green means that the list is out."""

from shop import day


def test_a_plain_day(scheduler, shop):
    scheduler.add_by_hand(shop)
    shop.deliver(day(1))

    run = scheduler.trigger(shop.dag, day(1))

    assert run.red() == []
    shop.assert_list_is_right(day(1))
    shop.assert_newest_list_is_out()
    assert run.alerts() == []
