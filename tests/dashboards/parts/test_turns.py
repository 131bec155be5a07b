import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboards.parts.turns import Queue


def enter(queue, entered):
    with queue.turn():
        entered.set()


def test_a_page_waits_for_the_one_before_it_even_if_that_fails():
    queue, entered = Queue(longest_s=60), threading.Event()
    with ThreadPoolExecutor() as pool:
        with pytest.raises(KeyError), queue.turn():
            pool.submit(enter, queue, entered)
            assert not entered.wait(0.1)
            raise KeyError
        assert entered.wait(30)


def test_a_slow_page_does_not_hold_up_the_next():
    queue, entered = Queue(longest_s=0.01), threading.Event()
    with ThreadPoolExecutor() as pool, queue.turn():
        pool.submit(enter, queue, entered)
        assert entered.wait(30)
