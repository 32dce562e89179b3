"""Prints orders.csv: the orders of a simulated lunch delivery service, the same on every run."""

import csv
import random
import sys
from collections.abc import Iterator
from datetime import datetime, timedelta

CUSTOMERS = 300
DAYS = 56
START = datetime(2025, 1, 1)


def orders_of(customer: str, chance: random.Random) -> Iterator[tuple[str, str, str, str]]:
    """A late delivery may put a customer off, who then orders less and less."""
    appetite = chance.uniform(0.15, 0.5)
    put_off = False
    for day in range(max(0, chance.randint(-40, 40)), DAYS):
        if put_off:
            appetite *= 0.75
        if chance.random() < appetite:
            time = START + timedelta(days=day, minutes=chance.randint(11 * 60, 14 * 60))
            late = chance.random() < 0.1
            put_off |= chance.random() < (0.6 if late else 0.01)
            yield str(time), customer, f"{chance.uniform(7, 24):.2f}", "late" if late else "on time"


def main() -> None:
    chance = random.Random(1)
    orders = [order for n in range(CUSTOMERS) for order in orders_of(f"C{n + 1:03}", chance)]
    out = csv.writer(sys.stdout, lineterminator="\n")
    out.writerow(["ordered_at", "customer_id", "amount", "delivery"])
    out.writerows(sorted(orders))


if __name__ == "__main__":
    main()
