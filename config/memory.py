import gc


def collect_seldom() -> None:
    """Call it once started. Full collections otherwise pause a request on a large tree for tenths of a second."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
