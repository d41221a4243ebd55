"""The document kind of a system model. Its engine is `faulttrees.system`."""
