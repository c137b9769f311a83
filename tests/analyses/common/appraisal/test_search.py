from boundary_model.analyses.common.appraisal.search import first_least, in_step, run_search


def asking(answer, *rounds):
    yield from rounds
    return answer


def test_searches_in_step_share_rounds_and_keep_their_order():
    rounds = []
    searches = [asking("slow", [1], [], [], [2]), asking("idle"), asking("quick", [3], [4])]
    assert run_search(in_step(searches), rounds.append) == ["slow", "idle", "quick"]
    assert rounds == [[1, 3], [4], [2]]


def test_a_difference_of_rounding_does_not_settle_a_tie():
    assert first_least([5, 1.0005, 1]) == 1
    assert first_least([5, 1.0005, 1], tolerance=0) == 2
