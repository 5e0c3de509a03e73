import os

from cis2gtfs.base.workers import Pool


def test_standard_input_of_a_worker_is_not_the_pipe_that_it_listens_on():
    with Pool(2) as workers:
        assert os.path.samestat(workers.submit(os.fstat, 0).result(), os.stat(os.devnull))


def test_a_task_runs_in_the_process_that_was_prepared_for_it(tmp_path):
    with Pool(1, one_task_each=True) as workers:
        workers.prepare(os.getcwd, os.chdir, tmp_path)
        workers.submit(os.getpid).result()
        assert os.path.samefile(workers.submit(os.getcwd).result(), tmp_path)
        assert os.path.samefile(workers.submit(os.getcwd).result(), ".")


def test_a_preparation_that_fails_does_not_fail_its_task(tmp_path):
    with Pool(1) as workers:
        workers.prepare(os.getcwd, os.chdir, tmp_path / "absent")
        assert os.path.samefile(workers.submit(os.getcwd).result(), ".")
