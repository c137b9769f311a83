from polars.testing import assert_frame_equal


def assert_same(first, second):
    """Two results hold the same tables, to within rounding."""
    assert first.tables == second.tables
    for name in first.tables:
        assert_frame_equal(first.table(name), second.table(name), rel_tol=1e-9, abs_tol=0.01)
