"""Ten years of simulated, rare purchases."""

import numpy as np
import pandas as pd

FIRST_DAY = pd.Timestamp("2010-01-01")
CUSTOMERS = 8_000
DAYS = 3_653


def purchases() -> pd.DataFrame:
    """Customers differ in rate and regularity, and those who spend more stay longer."""
    random = np.random.default_rng(1)
    rows = []
    for customer in range(1, CUSTOMERS + 1):
        keen = random.normal()
        gap = 250 * np.exp(0.7 * random.normal())
        regularity = random.choice([1, 2, 6])
        day = random.uniform(0, DAYS)
        last = min(DAYS, day + random.exponential(1_800 * np.exp(0.6 * keen)))
        while day < last:
            amount = np.exp(3.5 + 0.4 * keen + 0.5 * random.normal())
            rows.append((customer, FIRST_DAY + pd.Timedelta(days=int(day)), round(amount, 2)))
            day += random.gamma(regularity, gap / regularity)
    return pd.DataFrame(rows, columns=["customer", "day", "amount"]).sort_values("day")
