"""What all topics share: rules, jobs, executors and checks. It names no topic."""
