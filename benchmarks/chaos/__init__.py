"""The chaos run: its jobs and their right answers, the faults, and the run itself."""
