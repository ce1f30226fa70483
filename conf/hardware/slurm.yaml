# Sends the cells to Slurm. `threads` and `memory_gib` are what each job asks for.
defaults: [detected, _self_]
name: slurm
threads: 1
partition: null
time: 60  # of one job: minutes, or as in 2:00:00 and 1-12:00:00
account: null
constraint: null
cells_per_job: 1  # cells that share a graph may share a job
max_running: 256  # jobs of one array
max_queued: null  # jobs in the queue at once; null is as many as Slurm takes
setup: []  # shell lines that run first, such as "module load python"
sbatch: {}  # further options of sbatch
wait: true  # false submits and leaves
