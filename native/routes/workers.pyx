"""What one thread holds for its search, and the loop that deals jobs out to threads.

Invariant: a worker writes only to what it owns, so there is no lock. One that has `stopped` does
nothing more, and what it had tallied by then is still a part of the truth.
"""

from cpython.object cimport PyObject
from cython.parallel cimport prange, threadid
from libc.stdint cimport int64_t, uint64_t

from rrx.native.common.buffers cimport words_at
from rrx.native.common.watch cimport Watch
from rrx.native.routes.marks cimport Marks
from rrx.native.routes.plan cimport Plan
from rrx.native.routes.search cimport WORK_PER_PAUSE, Search
from rrx.native.routes.tally cimport Tally

import numpy as np

cdef enum:
    RUNS_PER_THREAD = 256  # of neighbouring jobs, which read much the same memory


cdef class Worker:
    def __init__(self, Plan plan not None, bint has_goals, Watch watch not None, free_bytes):
        self.plan, self.watch = plan, watch
        self.marks = Marks(plan) if has_goals else None
        self.search, self.tally = Search(plan, self.marks, free_bytes // 2), Tally(free_bytes // 2)

    @property
    def out_of_memory(self):
        return self.search.out_of_memory or self.tally.out_of_memory

    cdef void do(self, int64_t job) noexcept nogil:
        pass

    cdef int64_t work(self) noexcept nogil:
        return self.search.work + (self.marks.work if self.marks is not None else 0)

    cdef bint must_stop(self) noexcept nogil:
        """Cheap enough to be asked at every turn of a loop."""
        self.next_poll -= 1
        if self.work() >= self.next_poll:
            self.next_poll = self.work() + WORK_PER_PAUSE // 2
            self.stopped |= self.watch.expired()
        if not self.stopped and (self.search.out_of_memory or self.tally.out_of_memory):
            self.stopped = True
            stop_all(self)
        return self.stopped


cdef void stop_all(Worker worker) noexcept with gil:
    worker.watch.stop()


def deal(list workers, int64_t jobs):
    """Has each of so many jobs done by one of the workers, which get a thread each."""
    addresses = np.array([id(<Worker?>worker) for worker in workers], np.uint64)
    cdef const uint64_t *address = words_at(addresses)
    cdef int threads = len(workers)
    cdef int64_t job, run = 1 + jobs // (RUNS_PER_THREAD * threads)
    for job in prange(jobs, nogil=True, num_threads=threads, schedule="dynamic", chunksize=run):
        do_unless_stopped(<Worker><PyObject *>address[threadid()], job)


def do_each(list workers, int threads):
    """Has each worker do its own job 0."""
    addresses = np.array([id(<Worker?>worker) for worker in workers], np.uint64)
    cdef const uint64_t *address = words_at(addresses)
    cdef int64_t at, count = len(workers)
    for at in prange(count, nogil=True, num_threads=threads, schedule="dynamic"):
        do_unless_stopped(<Worker><PyObject *>address[at], 0)


cdef inline void do_unless_stopped(Worker worker, int64_t job) noexcept nogil:
    if not worker.must_stop():
        worker.do(job)
