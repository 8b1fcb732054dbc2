"""The RQ worker: runs one job at a time under its limits, and saves its progress."""
