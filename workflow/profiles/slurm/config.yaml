# stormtail run STUDY --profile slurm. See docs/how-to/cluster.md for accounts, partitions and other schedulers.
executor: slurm
jobs: 100
local-cores: 2
# A retry asks for more memory and time, and a chain goes on from its checkpoint.
retries: 2
rerun-incomplete: true
latency-wait: 60
scheduler: greedy

# sacct never answers without accounting. squeue needs a MinJobAge well over the plugin's longest wait, 180 s.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
seconds-between-status-checks: 10
slurm-jobname-prefix: stormtail

# No `groups`: Snakemake regroups at each checkpoint, and can then lose a job or submit it twice.
# Small jobs are local instead, and selection batches its own fits.
