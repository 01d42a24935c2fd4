import pytest

from topofate.datasets import read_compounds, read_raw


def read(project, content):
    (project / "data/raw/sacan1990/table.csv").write_bytes(content)
    return read_raw("sacan1990/table", numbers=["cri"], printed=["log_s"], key="name")


def test_printed_digits_and_empty_cells_survive(project):
    table = read(project, b"\xef\xbb\xbfname,cri,log_s\r\nNA,2.40,-4.10\r\n\r\n4,,\r\n")
    assert table["name"].tolist() == ["NA", "4"]
    assert table["log_s"].tolist() == ["-4.10", ""]
    assert table["cri"].fillna(-1).tolist() == [2.4, -1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"name,cri\na,1\n", "row 1: the header lacks log_s"),
        (b"", "row 1: the header lacks"),
        (b"name,cri,cri,log_s\na,1,2,3\n", "row 1: the header names a column twice"),
        (b"name,cri,log_s\na,1,2\nb,2.O,3\n", "row 3: cri is '2.O', which is not a number"),
        (b"name,cri,log_s\na,1,nan\n", "row 2: log_s is 'nan'"),
        (b"name,cri,log_s\na,1,2\nb,1,2\na,3,4\n", "row 4: 'a' is a duplicate of row 2"),
        (b"name,cri,log_s\na,1\n", "row 2: it has 2 cells, and the header 3"),
        (b"name,cri,log_s\na,1,5,2\n", "row 2: it has 4 cells"),
        (b'name,cri,log_s\n"a"b,1,2\n', "row 2: broken quotes"),
        (b"name,cri,log_s\na,1,2\n\xe7,1,2\n", "row 3: it is not UTF-8"),
    ],
)
def test_a_damaged_file_is_named_with_its_row(project, content, message):
    with pytest.raises(ValueError, match=f"data/raw/sacan1990/table.csv, {message}"):
        read(project, content)


def test_a_broken_structure_is_named_with_its_row(project):
    (project / "data/raw/sacan1990/compounds.csv").write_text("name,smiles\na,CC\nb,c1cc\n")
    with pytest.raises(ValueError, match="compounds.csv, row 3: invalid SMILES 'c1cc'"):
        read_compounds("sacan1990")
