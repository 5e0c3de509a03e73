import os

from cis2gtfs.base.workers import Pool


def test_standard_input_of_a_worker_is_not_the_pipe_that_it_listens_on():
    with Pool(2) as workers:
        assert os.path.samestat(workers.submit(os.fstat, 0).result(), os.stat(os.devnull))
