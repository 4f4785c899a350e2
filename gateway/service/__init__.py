"""The running gateway: the engine, and the wiring between storage, rules and carriers."""
