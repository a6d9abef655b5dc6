from concurrent.futures import ThreadPoolExecutor
from random import Random

from tests import servers
from tests.visitor import morning


def test_twenty_visitors_at_once_get_no_error_and_see_only_their_own_data():
    with servers.dashboard() as server, ThreadPoolExecutor(20) as pool:
        moves = pool.map(lambda number: morning(server, number, Random(number), 1), range(20))
        assert [len(times) for times in moves] == [3] * 20
