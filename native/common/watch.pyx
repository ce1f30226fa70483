"""Lets any thread of a kernel notice Ctrl-C or the time limit without taking the GIL.

A kernel calls `expired()` every few thousand steps, unwinds, and then calls `check()`.
Invariant: once `expired()` is true it stays so, and `check()` raises: work cut short is never used.
No lock: a kernel's threads only read the watch, and the flags that end it are atomic.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

import threading
from signal import SIGINT, getsignal

cdef extern from "common/interrupt.h" nogil:
    bint rrx_interrupted()
    bint rrx_catch_interrupt()
    void rrx_release_interrupt()
    bint rrx_time_is_up()
    void rrx_catch_time_up(int number)

cdef extern from * nogil:
    """
    #define rrx_load(flag) __atomic_load_n(flag, __ATOMIC_RELAXED)
    #define rrx_store(flag, value) __atomic_store_n(flag, value, __ATOMIC_RELAXED)
    """
    int rrx_load(int *flag)
    void rrx_store(int *flag, int value)


cdef double now() noexcept nogil:
    cdef timespec moment
    clock_gettime(CLOCK_MONOTONIC, &moment)
    return moment.tv_sec + 1e-9 * moment.tv_nsec


def end_time_at_signal(int number):
    """Once that signal has come, the time of every Watch of this process is up, for good."""
    rrx_catch_time_up(number)


cdef class Watch:
    """A time limit of so many seconds from now, or none, which Ctrl-C ends too."""

    def __init__(self, seconds=None):
        self.deadline = INFINITY if seconds is None else now() + seconds

    def __enter__(self):
        if threading.current_thread() is threading.main_thread() and callable(getsignal(SIGINT)):
            self.armed = self.armed or rrx_catch_interrupt()
        self.depth += 1
        return self

    def __exit__(self, *_exception):
        self.depth -= 1
        if self.armed and not self.depth:
            rrx_release_interrupt()
            self.armed = False

    def remaining(self):
        return 0.0 if rrx_time_is_up() or rrx_load(&self.stopped) else self.deadline - now()

    def share(self, double part):
        """A watch for that part of the time left, to be used while this one is entered."""
        cdef Share inner = Share(part * self.remaining() if part < 1 else None)
        inner.outer = self
        inner.deadline, inner.armed, inner.depth = min(inner.deadline, self.deadline), self.armed, 1
        return inner

    def whole(self):
        """The watch of the whole time limit, for work that all shares profit from."""
        return self

    def stop(self):
        """Ends its time now. Other threads may be polling it."""
        rrx_store(&self.stopped, 1)

    cdef bint expired(self) noexcept nogil:
        if rrx_load(&self.stopped):
            return True
        return (self.armed and rrx_interrupted()) or rrx_time_is_up() or (
            self.deadline < INFINITY and now() > self.deadline
        )

    cpdef check(self):
        PyErr_CheckSignals()
        if self.armed and rrx_interrupted():
            raise KeyboardInterrupt
        if self.expired():
            raise TimeoutError("the time limit ended the work")


cdef class Share(Watch):
    """A watch for a part of another's time."""

    cdef Watch outer

    def whole(self):
        return self.outer.whole()
