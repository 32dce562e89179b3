# Who will buy nothing in the next 90 days, from the UCI Online Retail invoices of a UK shop.
name: retail
timezone: Europe/London
sources:
  invoices:
    path: ${CHURNLINE_DATA}/retail/{date}.csv
    id: CustomerID
    time: InvoiceDate
    missing_days: normal # the shop is closed on Saturdays and holidays
churn: {horizon: 90}
cohort: {active_within: 365}
