import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.errors import InputError
from monitor.tables import limits
from monitor.tables.text import TextFile, read_text
from tests.ingest.readers.samples import saved


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1250"])
def test_settings_saved_by_notepad_read_as_typed(tmp_path, encoding):
    assert (
        read_text(saved(tmp_path, 'name = "Ostróda, łuk"\r\nx = 1\r'.encode(encoding)))
        == 'name = "Ostróda, łuk"\nx = 1\n'
    )


@pytest.mark.parametrize(
    ("page", "words"),
    [("cp1250", name) for name in ("Łuk", "Wieża", "Gdańsk", "Częściowa", "Środek", "Węzeł", "Półka", "Nić", "Łódź")]
    + [("cp1250", "Zwężka 5 °C ± 1"), ("cp1250", "Příčník"), ("cp1250", "Zasypka węgla"), ("cp1251", "Опора левая")]
    + [("cp1252", name) for name in ("Stütze µm/m", "Fenêtre côté", "Muñoz", "kN/m³", "Pressão", "Ø 20 – Søren")]
    + [("iso8859-2", "Środek ściany")],
)
def test_a_code_page_is_told_from_a_few_words(tmp_path, page, words):
    assert read_text(saved(tmp_path, f"a,{words},1".encode(page))) == f"a,{words},1"


def test_one_stray_byte_does_not_spoil_utf8(tmp_path):
    assert read_text(saved(tmp_path, "Łódź ".encode() + b"20 \xb0C")) == "Łódź 20 °C"


@given(
    st.lists(st.text("ab,ż😀", min_size=1), max_size=30),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-16", "utf-32"]),
    st.integers(1, 40),
)
def test_chunks_of_any_size_give_the_same_lines_and_offsets(tmp_path_factory, lines, end, encoding, size):
    data = "".join(line + end for line in lines).encode(encoding)
    file = TextFile(saved(tmp_path_factory.getbasetemp(), data))
    chunks = list(file.chunks(size=size))
    assert [file.decode(line) for chunk in chunks for line in chunk.data.splitlines()] == lines
    assert not lines or chunks[-1].end == (len(data), len(lines) + 1)


def test_what_cannot_be_read_is_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="not a file"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="line 2: the line is longer than the limit of 1 MB"):
        read_text(saved(tmp_path, b"a\n" + b"x" * (limits.MB + 1) + b"\nb\n"))
    with pytest.raises(InputError, match="'rot13' is not a known encoding"):
        TextFile(saved(tmp_path, "a"), "rot13")
    monkeypatch.setattr(limits, "WHOLE_FILE_BYTES", limits.MB)
    with pytest.raises(InputError, match="over the limit of 1 MB"):
        read_text(saved(tmp_path, b"a\n" * limits.MB))
