import pytest

from boundary_model.faults import InputError
from boundary_model.tables import parse_yaml, read_yaml


def test_plain_values_mean_what_people_mean():
    text = "[NO, yes, off, true, False, 6e3, 6_000, -2, .5, 010, 1:30, 2024-01-01, '7', null, .nan]"
    expected = [
        "NO",
        "yes",
        "off",
        True,
        False,
        6000.0,
        6000,
        -2,
        0.5,
        "010",
        "1:30",
        "2024-01-01",
        "7",
        None,
    ]
    assert parse_yaml(text, "--set") == [*expected, ".nan"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_keys_know_their_lines_in_any_encoding(tmp_path, encoding):
    path = tmp_path / "a.yaml"
    path.write_bytes("# £\r\nbase: &b {x: 1, y: 2}\r\nMôr:\r\n  <<: *b\r\n  y: 3\r\n".encode(encoding))
    value = read_yaml(path)
    assert value == {"base": {"x": 1, "y": 2}, "Môr": {"x": 1, "y": 3}}
    assert (value.lines, value["Môr"].lines) == ({"base": 2, "Môr": 3}, {"x": 2, "y": 5})


EXPANDING = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(9))
CHAINED = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(50))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a: 1\nb: 2\na: 3", "row 3: 'a' is given twice: it is also on row 1"),
        ("a:\n\tb: 1", "row 2: not valid YAML: it has a tab"),
        ("a: [1\nb: 2", "row 2: not valid YAML"),
        ("a: \x07", "control character"),
        ("a: !!python/name:len", "not allowed"),
        ("a: &a [*a]", "names no anchor"),
        ("[a]: 1", "must be a name"),
        ("a: 1\n---\na: 2", "second document"),
        ("[" * 5000, "limit of 40 levels"),
        (CHAINED, "limit of 40 levels"),
        (EXPANDING, "limit of 200,000 values"),
        ("#" * 1_000_001, "limit of 1,000,000"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, expected):
    with pytest.raises(InputError, match=expected):
        parse_yaml(text, "a.yaml")
