"""Tables read the same however they were saved, or the message names the cause."""

import csv
import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fem.deck import spreadsheets
from fem.deck.spreadsheets import read_spreadsheet
from fem.errors import InputError

CLEAN = "id,span_mm,fcm_mpa,remark\nTräger 1,1700,25.9,\nT2,2100,43,cracked early\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
EXPECTED = [
    {"id": "Träger 1", "span_mm": "1700", "fcm_mpa": "25.9"},
    {"id": "T2", "span_mm": "2100", "fcm_mpa": "43", "remark": "cracked early"},
]
SEEDED = settings(max_examples=60, derandomize=True, deadline=None, database=None)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        file = tmp_path / "tests.csv"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_spreadsheet(file, **options)

    return read


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(buffer)
    return buffer.getvalue()


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "excel_unicode_text": GERMAN.replace(";", "\t").encode("utf-16"),
    "german_excel": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "sep_line": "sep=;\n" + GERMAN,
    "thousands": GERMAN.replace("1700", "1.700"),
    "units": GERMAN.replace("25,9", "25,9 MPa"),
    "title_and_gaps": "Versuche, Serie 1;;;\n;;;\n" + GERMAN.replace("\nT2", "\n\nT2"),
    "total": CLEAN + "Total,3800,68.9,\n",
    "headings": CLEAN.replace("id,span_mm,fcm_mpa", "ID, Span (mm) ,FCM_MPa"),
    "unit_row": CLEAN.replace("remark\n", "remark\n-,[mm],N/mm²,\n"),
    "bare_names_over_units": CLEAN.replace("span_mm,fcm_mpa,remark", "Span,fcm,remark\n,mm,MPa,"),
    "other_units": "id,Span in m,fcm [kN/cm²],remark\n"
    "Träger 1,1.7,2.59,\nT2,2.1 m,4.3,cracked early",
    "xlsx": workbook(
        notes=[["Read me"]],
        data=[
            ["Series 1"],
            [],
            [None, "id", "span_mm", "fcm_mpa", "remark"],
            [None, "Träger 1", 1700.0, "25,9"],
            [None, "T2", 2100, 43, "cracked early"],
        ],
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_rows(read, form):
    assert [row.cells for row in read(SAVED[form]).rows] == EXPECTED


@pytest.mark.parametrize(
    "text, renames",
    [
        ("Beam;L [in];f'c (ksi)\nT1;100;5\n", {"L": "span_mm", "f'c (ksi)": "fcm_mpa"}),
        ("Tests of 1954\nBeam,L,fc\n,in,ksi\nT1,100,5\n", {"l": "span_mm", "fc": "fcm"}),
        ("Beam,L,l,fc\nT1,100,7,5\n", {"L": "span_in", "fc": "fcm_ksi"}),
        ("Beam,span_mm,L_m,f_n\nT1,9,2540,34.474\n", {"L_m": "span_mm", "f_n": "fcm_mpa"}),
    ],
)
def test_a_published_table_is_read_by_its_own_names_and_units(read, text, renames):
    (row,) = read(text, columns=renames | {"Beam": "id"}).rows
    assert row.cells["id"] == "T1"
    assert row.number("span_mm") == pytest.approx(100 * 25.4)
    assert row.number("fcm_mpa") == pytest.approx(5 * 6.894757, rel=1e-5)


@pytest.mark.parametrize(
    "text, renames, cause",
    [
        ("id,span_mm\n,m\nT1,2\n", {}, "has the unit m below it"),
        ("id,L [kN]\nT1,2\n", {"L": "span_mm"}, "does not fit"),
        ("id,L [m]\nT1,2\n", {"L": "span_cm"}, "does not fit"),
        ("id,length\nT1,2\n", {"lenght": "span_mm"}, "did you mean 'length'"),
        ("id,a,b\nT1,2,3\n", {"a": "span_mm", "b": "span_mm"}, "stands twice"),
    ],
)
def test_names_and_units_that_disagree_are_refused(read, text, renames, cause):
    with pytest.raises(InputError, match=cause):
        read(text, columns=renames)


def test_a_unit_that_cannot_be_converted_spoils_only_its_column(read):
    (row,) = read("id,span_mm,k_n_per_mm,c_n_per_mm\n,mm,kN/mm,N/mm\nT1,2,3,4\n").rows
    assert (row.number("span_mm"), row.number("c_n_per_mm")) == (2, 4)
    with pytest.raises(InputError, match="kn/mm"):
        row.number("k_n_per_mm")


def test_a_percentage_is_the_same_however_it_is_shown(read):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for cells in ["id", "rho [%]"], ["A", 1.2], ["B", 0.012], ["C", "1,2 %"], ["D", 1.2]:
        book.active.append(cells)
    book.active["B3"].number_format, book.active["B5"].number_format = "0.0%", '0.0" %"'
    book.save(buffer)
    assert [row.number("rho_percent") for row in read(buffer.getvalue()).rows] == [1.2] * 4


def test_a_merged_range_gives_its_value_to_every_cell_that_it_covers(read):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    rows = [["Series 1"], ["id", "span_mm", "width_mm", "height_mm"], [None, "mm", "mm", "mm"]]
    for cells in [*rows, ["A", 1700, 300], ["B"], ["C", None, 400, 250]]:
        book.active.append(cells)
    for covered in "A1:D1", "A2:A3", "B4:B6", "C4:D5":
        book.active.merge_cells(covered)
    book.save(buffer)
    assert [list(row.cells.values()) for row in read(buffer.getvalue()).rows] == [
        ["A", "1700", "300", "300"],
        ["B", "1700", "300", "300"],
        ["C", "1700", "400", "250"],
    ]


def test_cells_without_a_heading_and_conversions_are_reported(read):
    converted, nameless = read("id,,span_m\nT1,75,1.7\n").notes
    assert "'span_m' from m" in converted and "number 2" in nameless


def test_a_guessed_code_page_is_reported(read):
    assert "Windows-1252" in read(GERMAN.encode("cp1252")).notes[0]
    assert not read(GERMAN).notes


def test_an_ambiguous_number_is_refused_only_where_it_is_used(read):
    text = "id;span_mm;height_mm\n1.200;1.700;250\n"
    (row,) = read(text).rows
    assert (row.cells["id"], row.number("height_mm")) == ("1.200", 250)
    with pytest.raises(InputError, match=r"span_mm: '1\.700' could be 1\.700 or 1700.*--decimal"):
        row.number("span_mm")
    assert read(text, decimal="comma").rows[0].number("span_mm") == 1700
    assert read(text, decimal="point").rows[0].number("span_mm") == 1.7


def test_an_unquoted_decimal_comma_spoils_only_its_row(read):
    first, second, _ = read(CLEAN.replace("25.9", "25,9") + "T3,1,2,\n").rows
    assert "5 cells" in first.fault
    assert (second.fault, second.line) == ("", 3)


@pytest.mark.parametrize(
    ("cell", "cause"), [(datetime.date(2025, 9, 25), "date"), ("=2*13", "formula")]
)
def test_a_spreadsheet_cell_without_a_number_is_not_taken_for_empty(read, cell, cause):
    (row,) = read(workbook(data=[["id", "fcm_mpa"], ["T1", cell]])).rows
    with pytest.raises(InputError, match=cause):
        row.number("fcm_mpa")


def test_one_of_several_sheets_must_be_picked(read):
    content = workbook(a=[["id", "span_mm"], ["A", 1]], b=[["id", "span_mm"], ["B", 2]])
    with pytest.raises(InputError, match="--sheet"):
        read(content)
    assert read(content, sheet="B").rows[0].cells["id"] == "B"


REFUSED = {
    "no row of column names": "",
    "no rows below": "id,span_mm\n",
    "stands twice": "id,span_mm,SPAN_MM\nT1,1,2\n",
    "quote is not closed": 'id,span_mm,fcm_mpa\nT0,1,"2\nT1,1,2\n',
    "limit is 10000 rows": "id,span_mm\n" + "T,1\n" * 10_001,
    "old or encrypted": b"\xd0\xcf\x11\xe0 old",
    "not a readable xlsx": b"PK\x03\x04 cut short",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_an_unusable_file_is_refused_with_its_cause(read, cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])


def test_a_workbook_that_unpacks_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(spreadsheets, "MAX_UNPACKED_BYTES", 100_000)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 200_000)
    with pytest.raises(InputError, match="unpacks to more"):
        read(buffer.getvalue())


@SEEDED
@given(
    values=st.lists(st.decimals(-9999, 9999, places=3), min_size=1, max_size=5),
    separator=st.sampled_from(",;\t"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_number_is_read_right_or_refused(tmp_path_factory, values, separator, mark, encoding):
    file = tmp_path_factory.getbasetemp() / "numbers.csv"
    with file.open("w", encoding=encoding, newline="") as text:
        rows = [["T", str(value).replace(".", mark)] for value in values]
        csv.writer(text, delimiter=separator).writerows([["id", "axial_kn"], *rows])
    for row, value in zip(read_spreadsheet(file).rows, values, strict=True):
        if "axial_kn" not in row.doubts:
            assert row.number("axial_kn") == float(value)


@SEEDED
@given(st.binary(max_size=60) | st.text('id_m,;"\n\t1.=sep ', max_size=60).map(str.encode))
def test_any_content_gives_rows_or_a_message(tmp_path_factory, content):
    file = tmp_path_factory.getbasetemp() / "noise.csv"
    for start in (b"", b"id,span_mm\n"):
        file.write_bytes(start + content)
        try:
            assert read_spreadsheet(file).rows
        except InputError as error:
            assert "noise.csv" in str(error)
