import gc


def pytest_collection_finish():
    """Spare the collector of cyclic garbage the libraries, and call it less often."""
    gc.freeze()
    gc.set_threshold(50_000)
