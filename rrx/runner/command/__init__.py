"""What each command does with its cells, and what it prints and writes."""
