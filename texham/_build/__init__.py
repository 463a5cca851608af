"""The only orchestrator: plan, cache, workers and files."""
