"""The stages that a tick is put together from. Each takes its job, its thread and the tick."""
