"""Memory settings for a short run. The defaults suit a long-lived process, and cost a run a quarter of its time."""

import atexit
import ctypes
import gc
import os
import platform

_M_TRIM_THRESHOLD, _M_MMAP_MAX = -1, -4  # from malloc.h


def tune_for_one_run() -> None:
    """Call it before the libraries are imported."""
    gc.set_threshold(200_000)  # or the collector walks the libraries' million objects again and again
    atexit.register(gc.freeze)  # and several times more on the way out
    # Freed memory is wanted again at once, and getting it back from the system is slow.
    os.environ.setdefault("MIMALLOC_PURGE_DELAY", "1000")  # Arrow's allocator, in milliseconds
    if platform.libc_ver()[0] == "glibc":  # NumPy's
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_MAX, 0)
        mallopt(_M_TRIM_THRESHOLD, 300 << 20)


def give_back() -> None:
    """Return freed memory to the system now, since another process is about to want it."""
    import pyarrow as pa

    pa.default_memory_pool().release_unused()
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)
