from solvers.budget import within


def spin():
    while True:
        try:
            sum(range(100))
        except Exception:
            continue


def test_quick_work_gives_its_result():
    assert within(5, lambda: 7) == 7


def test_endless_work_is_stopped_even_if_it_catches_exceptions():
    assert within(0.05, spin) is None


def test_an_inner_budget_does_not_swallow_the_outer_one():
    assert within(0.05, lambda: (within(60, spin), "went on")) is None
    assert within(60, lambda: (within(0.05, spin), "went on")) == (None, "went on")
