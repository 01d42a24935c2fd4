import pytest

from topofate.parameters import declared_parameters

CELL = """\
reading = "printed"  # which one [printed | mended]
carbon = 0.02  # kg/kg [above 0 to 1]
resamples = 100  # [10 or more]
smiles = "C=CC#N"  # a # or = in the default is no comment [SMILES of C N]
# in ng/g [0 or more]
sample = {"pyrene": 1.0}
emissions = [1.0, 2.0]  # kg/h [0 or more]
environment = "eqc"  # [environment]
"""
PARAMETERS = declared_parameters([{"metadata": {"tags": ["parameters"]}, "source": CELL}])


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("reading", "mended", "mended"),
        ("carbon", "1", 1.0),
        ("resamples", "10", 10),
        ("smiles", "N#CC=C", "N#CC=C"),
        ("sample", '{"chrysene": 3}', {"chrysene": 3.0}),
        ("emissions", "0, 5", [0.0, 5.0]),
        ("environment", "unit-world", "unit-world"),
    ],
)
def test_text_becomes_a_value_like_the_default(name, text, value):
    parsed = PARAMETERS[name].parse(text)
    assert (parsed, type(parsed)) == (value, type(value))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("reading", "Mended", "one of printed | mended"),
        ("carbon", "0", "above 0 to 1"),
        ("carbon", "2 %", "a number"),
        ("carbon", "1e999", "a number"),
        ("resamples", "12.5", "a whole number"),
        ("resamples", "True", "a whole number"),
        ("smiles", "C1CC", "invalid SMILES"),
        ("smiles", "CCF", "it has F"),
        ("smiles", "CC.C", "one molecule"),
        ("sample", '{"pyrene": -1}', "0 or more"),
        ("emissions", "5", "like"),
        ("environment", "mars", "no file"),
    ],
)
def test_an_invalid_value_is_named_with_its_cause(name, text, cause):
    with pytest.raises(ValueError) as error:
        PARAMETERS[name].parse(text)
    assert f"{name} cannot be {text!r}" in str(error.value)
    assert cause in str(error.value)
