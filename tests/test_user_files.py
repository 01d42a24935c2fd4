"""Files as people save them give the result of a clean one, or a message that names the cause."""

import io
import math
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from topofate import screen, user_files
from topofate.user_files import InputWarning, read_table
from topofate.user_numbers import parse_number
from topofate.user_results import write_csv

CLEAN = """\
name,log_kow,melting_point_c,half_life_air_h,site
benzene,2.5,-5.5,1200.5,Café Müller
"1,4-dichlorobenzene",,53,300,north
"""
SEMICOLONS = """\
name;log_kow;melting_point_c;half_life_air_h;site
benzene;2,5;-5,5;1.200,5;Café Müller
1,4-dichlorobenzene;;53;300;north
"""
HEADER, BODY = CLEAN.split("\n", 1)
ROWS = [
    HEADER.split(","),
    ["benzene", 2.5, -5.5, 1200.5, "Café Müller"],
    ["1,4-dichlorobenzene", None, "53", 300, "north"],
]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.fixture
def screened(tmp_path):
    def run(content, suffix=".csv", **options):
        path = tmp_path / f"my list{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return screen(path, **options)

    return run


SAME = {
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "semicolons and decimal commas": SEMICOLONS,
    "Excel's sep line": f"sep=;\n{SEMICOLONS}",
    "Excel's Unicode text": SEMICOLONS.replace(";", "\t").encode("utf-16"),
    "a title": f"Names, properties and sites\n,,,\n\n{CLEAN}",
    "empty rows": CLEAN.replace("\n", "\n\n, ,,,\n"),
    "an empty last column": CLEAN.replace("\n", ",\n"),
    "typed headers": f" NAME ,Log Kow,Melting Point (°C),Half-life air (h),site\n{BODY}",
    "a row of units": f"name,log Kow,Melting point,half_life_air_h,site\n,-,°C,h,\n{BODY}",
    "typeset numbers": CLEAN.replace("-5.5", "−5.5").replace("1200", "1\u00a0200"),
    "a workbook": workbook(Notes=[["Read me"]], List=[["Survey"], [], *ROWS]),
}


@pytest.mark.parametrize("form", SAME)
def test_a_file_as_people_save_it_gives_the_clean_result(screened, form):
    clean = screened(CLEAN)
    assert clean.loc[0, ["log_kow", "melting_point_c", "site"]].tolist() == [2.5, -5.5, ROWS[1][4]]
    assert_frame_equal(screened(SAME[form]), clean)


@pytest.mark.parametrize(
    ("text", "page"), [("Café Müller", "cp1252"), ("Проба воды из реки Москвы", "cp1251")]
)
def test_a_windows_code_page_is_detected_and_named(screened, text, page):
    with pytest.warns(InputWarning, match=page):
        assert screened(f"name,site\nbenzene,{text}".encode(page))["site"][0] == text


def test_a_code_page_can_be_given(screened):
    result = screened("name,site\nbenzene,Kadıköy".encode("cp1254"), encoding="cp1254")
    assert result["site"][0] == "Kadıköy"


@pytest.mark.parametrize(
    "text",
    ["c1ccccc1 benzene\nOCC my alcohol", "# a\nSMILES\tName\nc1ccccc1\tbenzene\nOCC\tmy alcohol"],
)
def test_a_smi_file(screened, text):
    found = screened(text, ".smi")[["smiles", "name"]].to_numpy().tolist()
    assert found == [["c1ccccc1", "benzene"], ["OCC", "my alcohol"]]


def test_one_column_needs_no_quotes_but_may_have_them(screened):
    names = screened('name\n1,2-dichlorobenzene\n"1,4-dichlorobenzene"\n"two\nlines"')["name"]
    assert names.tolist() == ["1,2-dichlorobenzene", "1,4-dichlorobenzene", "two\nlines"]


def test_a_workbooks_other_lists_and_uncomputed_formulas_are_reported(screened):
    content = workbook(A=[["name", "log_kow"], ["benzene", "=1+1"]], B=[["name"], ["toluene"]])
    with pytest.warns(InputWarning, match="only the sheet 'A'"):
        assert "log_kow '=1+1' is not a number" in screened(content, ".xlsx")["problem"][0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "it is empty"),
        ("id,value\n1,2", "no row near the top has a column headed"),
        ('name,site\nbenzene,"north\ntoluene,south', "line 2 opens a quote"),
        ("name,Name\na,b", "two columns are headed name"),
        (b"\xd0\xcf\x11\xe0 and so on", "old or password-protected Excel file"),
        (b"\x1f\x8b\x08\x00", "compressed"),
        (b"\x89PNG\r\n\x1a\n\x00\x01\x02", "not a text file"),
        (workbook(A=ROWS)[:300], "not a readable xlsx workbook"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_an_unusable_file_is_named_with_the_cause(screened, content, cause):
    with pytest.raises(ValueError, match=f"my list.csv: .*{cause}"):
        screened(content)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ('name,half_life_air_h\nbenzene,"1,200"', "could be 1.200 or 1200"),
        ("name;half_life_air_h\nbenzene;1.200", "could be 1.200 or 1200"),
        ("name,log_kow\nbenzene,2,13", "more cells than the header"),
        ("name,half_life_air_h\nbenzene,10³", "is not a number"),
        ("cas\n1943-02-01", "a spreadsheet may have turned it into a date"),
        ("name,Kow,log_kow\nbenzene,1000,2", "Kow means log_kow = 3, but another column gives 2"),
        ("name,Kow\nbenzene,-1", "Kow is -1, but must be above zero"),
    ],
)
def test_an_ambiguous_cell_leaves_its_row_without_a_result(screened, text, problem):
    assert re.match(f"no result: .*{problem}", screened(text)["problem"][0])


@pytest.mark.parametrize(
    ("header", "value", "column", "expected"),
    [
        ("Kow", 1000, "log_kow", 3),
        ("Koc (mL/g)", 100, "log_koc_l_kg", 2),
        ("Water solubility (mg/L)", 781.14, "log_solubility_mol_l", -2),
        ("Solubility at 25 °C (µg L⁻¹)", 781.14, "log_solubility_mol_l", -5),
        ("log solubility (mol/m3)", 1, "log_solubility_mol_l", -2),
        ("VP (mm Hg)", 760, "log_vapour_pressure_pa", math.log10(101_325)),
        ("Vapor pressure, kPa", 10, "log_vapour_pressure_pa", 4),
        ("Henry's law constant (atm·m³/mol)", 1e-3, "log_henry_pa_m3_mol", math.log10(101.325)),
        ("Melting point (K)", 300, "melting_point_c", 26.85),
        ("Melting point (°F)", 212, "melting_point_c", 100),
        ("DT50 soil (days)", 10, "half_life_soil_h", 240),
        ("MW", 78, "molar_mass_g_mol", 78),
    ],
)
def test_a_column_in_other_units_is_converted_and_kept(header, value, column, expected):
    row = screen(pd.DataFrame({"name": ["benzene"], header: [value]})).iloc[0]
    assert row[column] == pytest.approx(expected, abs=1e-4)
    assert (row[header], row["problem"]) == (value, "")


@pytest.mark.parametrize("cell", ["1.5", "ca. 2", "miscible"])
@pytest.mark.parametrize(
    "header",
    [
        *("Solubility", "Solubility (ppm)", "-log solubility (mol/L)", "logS", "ln Kow", "logP"),
        *("log Kow ±", "Henry (dimensionless)", "Henry (mol/m3 Pa)", "Vapour pressure (mPa)"),
        *("VP at 20 °C (Pa)", "Melting point", "half_life_h", "half life air (h-1)", "Koc unit"),
    ],
)
def test_a_column_that_only_looks_like_a_property_is_reported_and_not_used(header, cell):
    result = screen(pd.DataFrame({"name": ["benzene"], header: [cell]}))
    assert f"the column {header!r} was not used" in result["problem"][0]
    numbers = slice("canonical_smiles", "biota_percent_high")
    assert_frame_equal(result.loc[:, numbers], screen(["benzene"]).loc[:, numbers])


def test_logarithms_show_which_mark_is_the_decimal_one(screened):
    row = screened("name\tlog_kow\thalf_life_air_h\nbenzene\t2,125\t1,250").iloc[0]
    assert (row["log_kow"], row["half_life_air_h"]) == (2.125, 1.25)


def test_our_output_survives_a_spreadsheet_with_decimal_commas(screened):
    first = screen(["benzene", "Cc1c(Br)cc(Cl)cc1F"])
    assert_frame_equal(screened(first.to_csv(sep=";", decimal=",", index=False)), first)


def test_a_logarithm_under_a_plain_header_is_suspected(screened):
    assert "Koc = 2.1 was taken as it stands" in screened("name,Koc\nbenzene,2.1")["problem"][0]


def test_a_row_of_units_that_contradicts_the_header_is_heeded(screened):
    row = screened("name,Koc,half_life_air_h\n,log L/kg,days\nbenzene,20,3").iloc[0]
    assert row["problem"].count("was not used") == 2
    assert math.isnan(row["half_life_air_h"])


def test_the_users_text_is_kept(screened):
    with pytest.warns(InputWarning, match="results take the place of problem"):
        result = screened("name,id,problem,Kow source,log_kow\nBENZENE,007,leak,NA,n/a")
    kept = result[["name", "id", "input_problem", "Kow source", "input_log_kow"]].iloc[0]
    assert kept.tolist() == ["BENZENE", "007", "leak", "NA", "n/a"]


@given(st.integers(-(10**9), 10**9), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_number_survives_any_locale(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, "") == hundredths / 100


@given(st.text('=+-@1a,;" \n', min_size=1, max_size=8).map(str.strip))
def test_no_text_is_written_as_a_formula_and_all_is_read_back(text):
    write_csv(pd.DataFrame({"name": ["x"], "=note": [text]}), file := io.StringIO())
    written = pd.read_csv(io.StringIO(file.getvalue()), dtype=str, na_filter=False)["'=note"][0]
    assert not written.startswith(tuple("=+-@")) or re.fullmatch(r"[-+][1,]+", written)
    assert read_table(file.getvalue().encode())["=note"][0] == text


def test_the_row_limit(monkeypatch):
    with pytest.raises(ValueError, match="more than 1,000,000 rows"):
        read_table(b"smiles\n" + b"C\n" * 1_000_001)
    monkeypatch.setattr(user_files, "MAX_ROWS", 3)
    assert len(read_table(b"A title\nsmiles\n" + b"C\n\n" * 3)) == 3


def test_a_long_workbook_is_refused_before_it_is_parsed():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:  # a sheet, but no workbook
        archive.writestr("xl/worksheets/sheet1.xml", "<row><c><v>1</v></c></row>" * 1_001_000)
    with pytest.raises(ValueError, match="more than 1,000,000 rows"):
        read_table(file.getvalue())


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_header_cell_may_be_wrapped_over_lines(screened, delimiter):
    header = ['"log\nKow"', "Name", '"Melting point\r\n(°C)"', "CAS", "MW"]
    rows = [['"My list,\nin two lines"'], header, ["12", "benzene", "6", "71-43-2", "78"]]
    result = screened("\r\n".join(map(delimiter.join, rows)))
    found = result[["log_kow", "name", "melting_point_c", "cas", "molar_mass_g_mol"]]
    assert found.to_numpy().tolist() == [[12, "benzene", 6, "71-43-2", 78]]


@pytest.mark.parametrize(
    ("cells", "hours"), [([1.234, "0,5"], [1.234, 0.5]), ([2.5, "1,200"], [2.5, math.nan])]
)
def test_stored_numbers_and_typed_text_do_not_set_each_others_decimal_mark(screened, cells, hours):
    table = pd.DataFrame({"name": ["benzene", "toluene"], "half_life_air_h": cells})
    saved = workbook(list=[[*table.columns], *table.to_numpy().tolist()])
    for result in (screen(table), screened(saved, ".xlsx")):
        assert result["half_life_air_h"].tolist() == pytest.approx(hours, nan_ok=True)
        assert ("could be 1.200 or 1200" in result["problem"][1]) == math.isnan(hours[1])


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_two_tables_in_one_file_are_never_mixed_or_dropped_unseen(screened, suffix):
    def saved(text):
        rows = [line.split(",") for line in text.split()]
        return workbook(list=rows) if suffix == ".xlsx" else text

    with pytest.raises(ValueError, match="second header"):
        screened(saved("name,log_kow\nbenzene,2\nName,melting_point_c\nbenzene,5.5"), suffix)
    with pytest.warns(InputWarning, match="above the header in row 3 was not read"):
        screened(saved("name,site\nbenzene,a\nname,log_kow\ntoluene,2.7"), suffix)
    repeated = screened(saved("name,log_kow\nbenzene,2\nname,log_kow\ntoluene,3"), suffix)
    assert repeated["log_kow"].dropna().tolist() == [2, 3]


@pytest.mark.parametrize("header", ["N° CAS", "Número CAS", "CAS-Nummer"])
def test_a_cas_column_in_another_language(screened, header):
    assert screened(f"Nom;{header}\nbenzène;71-43-2")["smiles"].tolist() == ["c1ccccc1"]


@pytest.mark.parametrize(
    "header",
    ["Dampfdruck (hPa)", "P (mm Hg)", "S (mol/L)", "Cs (mg/L)", "H", "Hc (Pa m3/mol)", "M (g/mol)"],
)
def test_a_unit_or_symbol_is_enough_to_report_a_column(screened, header):
    assert f"{header!r} was not used" in screened(f"name,{header}\nbenzene,1")["problem"][0]


def test_a_failed_look_up_in_the_spreadsheet_leaves_the_name_to_count(screened):
    result = screened("name,smiles,cas\nbenzene,NA,#N/A")
    found = result[["smiles", "cas", "canonical_smiles", "problem"]]
    assert found.to_numpy().tolist() == [["NA", "#N/A", "c1ccccc1", ""]]


def test_a_first_row_without_a_name_is_not_taken_for_units(screened):
    assert screened("name,class\n,C\nbenzene,A")["class"].tolist() == ["C", "A"]


def test_a_plain_list_may_have_the_quotes_that_excel_adds(screened):
    result = screened('benzene\n"1,4-dichlorobenzene"\n1,2-dichlorobenzene', ".txt")
    assert result["smiles"].tolist() == ["c1ccccc1", "Clc1ccc(Cl)cc1", "Clc1ccccc1Cl"]


def test_an_open_quote_in_the_title_is_named_as_the_cause(tmp_path):
    (tmp_path / "list.csv").write_text('"My list\nname,log_kow\nbenzene,2.13\n')
    with pytest.raises(ValueError, match="line 1 opens a quote"):
        screen(tmp_path / "list.csv")
