"""Schedules Churnline's jobs. Holds no data logic."""
