"""Whether the type in a frame is inside it, and clear of other type."""

from itertools import combinations

from studio.render.layout.whole_frame import lay_out


def assert_tidy(state, size):
    boxes = lay_out(state, size).boxes()
    assert "notes" in boxes
    for left, top, right, bottom in boxes.values():
        assert 0 <= left <= right <= size[0]
        assert 0 <= top <= bottom <= size[1]
    for (one, a), (other, b) in combinations(boxes.items(), 2):
        assert max(a[0] - b[2], b[0] - a[2], a[1] - b[3], b[1] - a[3]) >= 0, (state.shot.kind, one, other)
