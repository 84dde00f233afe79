# Where the results really are. A module's `prefix` moves every rule's output, so a rule is asked.

FOLDER = Path(rules.kernels.output[0]).parents[1]

if workflow.is_main_process:
    staleness.renew_signal(FOLDER)
