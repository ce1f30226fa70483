# Whatever this process may use, within its affinity and cgroup limits.
name: detected
threads: null
oversubscribe: false  # grant `threads` even beyond the cores
isa: auto
memory_gib: null
time_limit: null  # seconds that one cell may solve
