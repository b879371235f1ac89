"""What is kept of each run, and of them all."""
